#include "render/paths/progressive_renderer.h"

#include <fmt/core.h>

#include <utility>

#include "render/paths/denoise.h"
#include "render/paths/tone_mapping.h"

namespace trivox {
namespace {

void forEachProperty(VolumeRequest& request, const auto& visit) {
    visit(request.presentation);
    if (request.lens && request.lens->presentation) visit(*request.lens->presentation);
}

VolumeRequest pathsOf(VolumeRequest request) {
    request.background = Colour(0);
    forEachProperty(request, [](VolumeProperty& presentation) {
        presentation.tone = {};
        presentation.cinematic.samples = 1;
        presentation.cinematic.isDenoised = false;
    });
    return request;
}

/// The background, and the slice planes, cut faces and meshes. Paths end on them, and neither light nor shade them.
Frame backdropOf(Renderer& renderer, const VolumeRequest& request, RenderControl& control) {
    if (request.slicePlanes.empty() && !request.showsCutFaces && request.surfaces.empty() && !request.inlay) {
        Frame plain{Image(request.size), {}};
        std::ranges::fill(plain.image.pixels, pixelOf(request.background));
        return plain;
    }
    VolumeRequest clear = rayCastInstead(request);
    clear.presentation.function = TransferFunction({TransferPoint{}});
    clear.presentation.tone = {};
    clear.fused.clear();
    clear.segments.clear();
    return renderer.renderVolume(clear, control);
}

}  // namespace

bool isCinematic(const VolumeRequest& request) {
    return request.presentation.isCinematic() ||
           (request.lens && request.lens->presentation && request.lens->presentation->isCinematic());
}

VolumeRequest rayCastInstead(VolumeRequest request) {
    forEachProperty(request, [](VolumeProperty& presentation) {
        if (!presentation.isCinematic()) return;
        presentation.sampling.technique = presentation.technique();
        presentation.mode = RenderMode::Dvr;
    });
    return request;
}

bool tracesSamePaths(const VolumeRequest& first, const VolumeRequest& second) {
    return pathsOf(first) == pathsOf(second);
}

bool isRelit(const VolumeRequest& first, const VolumeRequest& second) {
    const auto litAlike = [&](VolumeRequest request) {
        request.presentation.rig = first.presentation.rig;
        request.presentation.cinematic = first.presentation.cinematic;
        request.presentation.function.forEachTissue([](auto& tissue) { tissue.material = {}; });
        return request;
    };
    return litAlike(first) == litAlike(second);
}

VolumeRequest sketchOf(VolumeRequest request) {
    constexpr double kPixels = 40'000;
    const glm::ivec2 size(glm::ceil(request.size.vec() *
                                    std::min(std::sqrt(kPixels / request.size.vec().x / request.size.vec().y), 1.0)));
    request.size = {size.x, size.y};
    request.presentation.cinematic.samples = 2;
    request.presentation.cinematic.isDenoised = true;
    return request;
}

Frame ProgressiveRenderer::render(Renderer& renderer, const VolumeRequest& request, RenderControl& control) {
    if (request.size.area() > kMaxCinematicPixels)
        throw std::length_error(
            fmt::format("a cinematic picture may have {} million pixels at most; ask for a smaller one",
                        kMaxCinematicPixels / 1'000'000));
    const Cinematic& cinematic = request.presentation.cinematic;
    // An inlay is made anew each time, and follows from the rest.
    VolumeRequest paths = pathsOf(request);
    paths.inlay = nullptr;
    std::optional<Shot>& shot = shots_.of(paths, [] { return std::nullopt; });
    if (!shot) {
        VolumeRequest unlit = rayCastInstead(request);
        unlit.presentation.lighting = {.isOn = false};
        shot = Shot{Film(request.size), renderer.renderVolume(unlit, control)};
    }

    Frame frame = backdropOf(renderer, request, control);
    if (shot->film.samples < cinematic.samples) renderer.tracePaths(request, frame.depthMm, shot->film, control);
    if (const std::pair wanted(cinematic.samples, cinematic.isDenoised); shot->resolvedFrom != wanted) {
        shot->hdrBuffer = cinematic.isDenoised ? denoised(shot->film) : resolved(shot->film);
        shot->resolvedFrom = wanted;
    }
    toneMap(shot->hdrBuffer, request.presentation.tone, frame.image);
    frame.depthMm = shot->rayCast.depthMm;
    for (std::size_t index = 0; index < frame.image.pixels.size(); ++index)
        frame.image.pixels[index] =
            (frame.image.pixels[index] & 0xFFFFFF) | (shot->rayCast.image.pixels[index] & 0xFF000000);
    return frame;
}

}  // namespace trivox
