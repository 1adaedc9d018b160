#include "render/passes/volume_fusion.h"

#include "render/passes/slice_fusion.h"

namespace trivox {
namespace {

VolumeRequest projectionOf(const FusedVolume& fused, const VolumeRequest& base) {
    VolumeRequest request;
    request.volume = fused.volume;
    request.camera = base.camera.movedBy(fused.fusedFromBase);
    request.size = base.size;
    request.region = base.region;
    request.removed = fused.removed;

    request.presentation.stepMm = std::max(base.presentation.stepMm, fused.stepMm);
    request.presentation.isJittered = base.presentation.isJittered;
    request.clip = base.clip;
    const auto move = [&](Plane& plane) {
        plane = {fused.fusedFromBase(plane.point), fused.fusedFromBase.linear * plane.normal};
    };
    std::ranges::for_each(request.clip.halfSpaces, move);
    if (request.clip.wedge) std::ranges::for_each(*request.clip.wedge, move);
    return request;
}

/// With a volume that is clear.
VolumeRequest withoutTissue(VolumeRequest request) {
    VolumeProperty& presentation = request.presentation;
    if (presentation.info().isProjection()) presentation.lighting = {};
    if (!presentation.isCinematic()) presentation.mode = RenderMode::Dvr;
    presentation.function = TransferFunction({TransferPoint{}});
    request.showsVolume = true;
    request.showsCutFaces = false;
    return request;
}

/// Ray cast over black, so that its pixels are premultiplied.
VolumeRequest guestsAloneIn(VolumeRequest request) {
    request = withoutTissue(std::move(request));
    request.presentation.mode = RenderMode::Dvr;
    request.presentation.lighting.occlusion = 0;
    request.background = Colour(0);
    request.slicePlanes.clear();
    request.surfaces.clear();
    return request;
}

VolumeRequest withoutGuests(VolumeRequest request) {
    request.fused.clear();
    request.segments.clear();
    return request;
}

void layOver(const Frame& over, double share, const PixelRect& pixels, Frame& frame) {
    parallelFor(pixels.end.y - pixels.first.y, [&](int row) {
        for (int x = pixels.first.x; x < pixels.end.x; ++x) {
            const std::size_t index = frame.image.indexOf(x, pixels.first.y + row);
            const double opacity = share * (over.image.pixels[index] >> 24) / 255;
            if (opacity == 0) continue;
            std::uint32_t& pixel = frame.image.pixels[index];
            const bool isInFront = opacity > 0.5 && (pixel >> 24 < 128 || over.depthMm[index] < frame.depthMm[index]);
            if (isInFront) frame.depthMm[index] = over.depthMm[index];
            pixel = (isInFront ? 0xFF000000 : pixel & 0xFF000000) |
                    pixelOf(colourOfPixel(over.image.pixels[index]) * share + colourOfPixel(pixel) * (1 - opacity));
        }
    });
}

Frame renderOverProjection(const VolumeRequest& request, const RenderPass& render) {
    Frame frame = render(withoutGuests(request));
    for (const FusedVolume& fused : request.fused) {
        blendFusedPictures(fused.overlay, frame.image, [&](const Window& window, bool isInverted) {
            VolumeRequest own = projectionOf(fused, request);
            own.presentation.projectionWindow = window;
            own.presentation.mode = isInverted ? RenderMode::Minip : RenderMode::Mip;
            own.presentation.isProjectionInverted = isInverted;
            return render(own).image;
        });
        for (std::uint32_t& pixel : frame.image.pixels) pixel &= 0xFFFFFF;
    }
    for (ShownSegments shown : request.segments) {
        VolumeRequest alone = withoutGuests(guestsAloneIn(request));
        // The wash is that of the whole picture.
        shown.opacityFactor = INFINITY;
        alone.segments = {shown};
        if (shown.segmentation->opacity > 0)
            layOver(render(alone), shown.segmentation->opacity, request.wantedPixels(), frame);
    }
    return frame;
}

/// A user's shader knows one volume, so the others stand in it as a sheet.
Frame renderInShader(const VolumeRequest& request, const RenderPass& render) {
    Frame sheet = render(guestsAloneIn(request));
    for (std::uint32_t& pixel : sheet.image.pixels)
        pixel = (pixel & 0xFF000000) | pixelOf(colourOfPixel(pixel) * (255.0 / std::max(pixel >> 24, 1U)));
    return renderWithSheets(withoutGuests(request), {sheet}, render);
}

}  // namespace

Frame renderFused(const VolumeRequest& request, const RenderPass& render) {
    if (request.fused.empty() && request.segments.empty()) return render(request);
    if (!request.showsVolume) return render(withoutTissue(request));
    if (request.presentation.info().isProjection()) return renderOverProjection(request, render);
    Frame frame = request.presentation.mode == RenderMode::Custom ? renderInShader(request, render) : render(request);
    const auto showThrough = [&](double share, const auto& add) {
        if (share == 0) return;
        VolumeRequest alone = withoutGuests(guestsAloneIn(request));
        add(alone);
        layOver(render(alone), share, request.wantedPixels(), frame);
    };
    for (const FusedVolume& fused : request.fused)
        showThrough(fused.seeThrough, [&](VolumeRequest& alone) { alone.fused = {fused}; });
    for (const ShownSegments& shown : request.segments)
        showThrough(shown.segmentation->seeThrough, [&](VolumeRequest& alone) { alone.segments = {shown}; });
    return frame;
}

}  // namespace trivox
