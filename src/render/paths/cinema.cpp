#include "render/paths/cinema.h"

#include <fmt/core.h>

#include "render/paths/denoise.h"
#include "render/paths/develop.h"

namespace trivox {
namespace {

void forEachLook(VolumeRequest& request, const auto& visit) {
    visit(request.look);
    if (request.lens && request.lens->look) visit(*request.lens->look);
}

VolumeRequest pathsOf(VolumeRequest request) {
    request.background = Colour(0);
    forEachLook(request, [](VolumeLook& look) {
        look.tone = {};
        look.cinematic.samples = 1;
        look.cinematic.isDenoised = false;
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
    clear.look.function = TransferFunction({TransferPoint{}});
    clear.look.tone = {};
    return renderer.renderVolume(clear, control);
}

}  // namespace

bool isCinematic(const VolumeRequest& request) {
    return request.look.isCinematic() || (request.lens && request.lens->look && request.lens->look->isCinematic());
}

VolumeRequest rayCastInstead(VolumeRequest request) {
    forEachLook(request, [](VolumeLook& look) {
        if (!look.isCinematic()) return;
        look.sampling.technique = look.technique();
        look.mode = RenderMode::Dvr;
    });
    return request;
}

bool tracesSamePaths(const VolumeRequest& first, const VolumeRequest& second) {
    return pathsOf(first) == pathsOf(second);
}

bool isRelit(const VolumeRequest& first, const VolumeRequest& second) {
    const auto litAlike = [&](VolumeRequest request) {
        request.look.stage = first.look.stage;
        request.look.cinematic = first.look.cinematic;
        request.look.function.forEachTissue([](auto& tissue) { tissue.material = {}; });
        return request;
    };
    return litAlike(first) == litAlike(second);
}

VolumeRequest sketchOf(VolumeRequest request) {
    constexpr double kPixels = 40'000;
    const glm::ivec2 size(glm::ceil(request.size.vec() *
                                    std::min(std::sqrt(kPixels / request.size.vec().x / request.size.vec().y), 1.0)));
    request.size = {size.x, size.y};
    request.look.cinematic.samples = 2;
    request.look.cinematic.isDenoised = true;
    return request;
}

Frame Cinema::render(Renderer& renderer, const VolumeRequest& request, RenderControl& control) {
    if (request.size.area() > kMaxCinematicPixels)
        throw std::length_error(
            fmt::format("a cinematic picture may have {} million pixels at most; ask for a smaller one",
                        kMaxCinematicPixels / 1'000'000));
    const Cinematic& cinematic = request.look.cinematic;
    // An inlay is made anew each time, and follows from the rest.
    VolumeRequest paths = pathsOf(request);
    const bool hasInlay = std::exchange(paths.inlay, nullptr) != nullptr;
    std::optional<Shot>& shot = shots_.of({paths, hasInlay}, [] { return std::nullopt; });
    if (!shot) {
        VolumeRequest unlit = rayCastInstead(request);
        unlit.look.lighting = {.isOn = false};
        shot = Shot{Film(request.size), renderer.renderVolume(unlit, control)};
    }

    Frame frame = backdropOf(renderer, request, control);
    if (shot->film.samples < cinematic.samples) renderer.tracePaths(request, frame.depthMm, shot->film, control);
    if (const std::pair wanted(cinematic.samples, cinematic.isDenoised); shot->developedFor != wanted) {
        shot->negative = cinematic.isDenoised ? denoised(shot->film) : negativeOf(shot->film);
        shot->developedFor = wanted;
    }
    print(shot->negative, request.look.tone, frame.image);
    frame.depthMm = shot->rayCast.depthMm;
    for (std::size_t index = 0; index < frame.image.pixels.size(); ++index)
        frame.image.pixels[index] =
            (frame.image.pixels[index] & 0xFFFFFF) | (shot->rayCast.image.pixels[index] & 0xFF000000);
    return frame;
}

}  // namespace trivox
