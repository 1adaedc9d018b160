#include "render/passes/volume_fusion.h"

#include "render/passes/slice_fusion.h"

namespace trivox {
namespace {

/// What the fused volumes give a pixel.
struct OverlayColour {
    glm::vec3 colour{0};  ///< Premultiplied.
    float opacity = 0;
    float depthMm = kNoDepthMm;
    float seeThrough = 0;
};

VolumeRequest requestOf(const FusedVolume& fused, const VolumeRequest& base) {
    VolumeRequest request;
    request.volume = fused.volume;
    request.camera = base.camera.movedBy(fused.fusedFromBase);
    request.size = base.size;
    request.region = base.region;
    request.removed = fused.removed;
    request.presentation = fused.presentation;
    request.presentation.stepMm = std::max(base.presentation.stepMm, fused.presentation.stepMm);
    request.presentation.isJittered = base.presentation.isJittered;
    request.clip = base.clip;
    const auto move = [&](Plane& plane) {
        plane = {fused.fusedFromBase(plane.point), fused.fusedFromBase.linear * plane.normal};
    };
    std::ranges::for_each(request.clip.halfSpaces, move);
    if (request.clip.wedge) std::ranges::for_each(*request.clip.wedge, move);
    return request;
}

void forEachPixel(const PixelRect& rect, const Image& image, const auto& visit) {
    parallelFor(rect.end.y - rect.first.y, [&](int row) {
        for (int x = rect.first.x; x < rect.end.x; ++x) visit(image.indexOf(x, rect.first.y + row));
    });
}

void addToOverlayColour(const Frame& frame, const FusedVolume& fused, const PixelRect& rect,
                        std::vector<OverlayColour>& overlayColours) {
    forEachPixel(rect, frame.image, [&](std::size_t index) {
        const std::uint32_t pixel = frame.image.pixels[index];
        if (pixel >> 24 == 0) return;
        OverlayColour back{colourOfPixel(pixel) * fused.opacity,
                           static_cast<float>((pixel >> 24) / 255.0 * fused.opacity), frame.depthMm[index],
                           static_cast<float>(fused.seeThrough)};
        OverlayColour& front = overlayColours[index];
        if (back.depthMm < front.depthMm) std::swap(back, front);
        const float passed = 1 - front.opacity;
        if (passed * back.opacity > front.opacity)
            std::tie(front.depthMm, front.seeThrough) = std::tie(back.depthMm, back.seeThrough);
        front.colour += passed * back.colour;
        front.opacity += passed * back.opacity;
    });
}

/// It ends at 0 if the glaze covers nothing.
PixelRect coveredBy(const std::vector<OverlayColour>& overlayColours, const Image& image) {
    PixelRect bounds{image.size.vec(), {0, 0}};
    for (int y = 0; y < image.size.height; ++y) {
        for (int x = 0; x < image.size.width; ++x) {
            if (overlayColours[image.indexOf(x, y)].opacity == 0) continue;
            bounds = {glm::min(bounds.first, {x, y}), glm::max(bounds.end, {x + 1, y + 1})};
        }
    }
    return bounds;
}

/// The glaze as a solid, on which the base volume's rays end. The pass covers only the pixels that it does.
VolumeRequest withInlay(VolumeRequest request, const std::vector<OverlayColour>& overlayColours,
                        const PixelRect& bounds) {
    Frame inlay{Image(request.size), std::vector<float>(overlayColours.size(), kNoDepthMm)};
    forEachPixel(bounds, inlay.image, [&](std::size_t index) {
        if (overlayColours[index].opacity == 0) return;
        inlay.image.pixels[index] = pixelOf(overlayColours[index].colour / overlayColours[index].opacity);
        inlay.depthMm[index] = overlayColours[index].depthMm;
    });
    request.region = bounds;
    request.inlay = std::make_shared<const Frame>(std::move(inlay));
    return request;
}

}  // namespace

Frame renderFused(const VolumeRequest& request, const std::function<Frame(const VolumeRequest&)>& renderAlone) {
    Frame frame = renderAlone(request);
    if (request.fused.empty()) return frame;
    std::vector<OverlayColour> overlayColours(request.size.area());
    for (const FusedVolume& fused : request.fused) {
        const Frame own = renderAlone(requestOf(fused, request));
        if (fused.presentation.info().isProjection()) {
            blendFused(own.image, fused.colourMap, fused.opacity, frame.image);
            for (std::uint32_t& pixel : frame.image.pixels) pixel &= 0xFFFFFF;
        } else {
            addToOverlayColour(own, fused, request.wantedPixels(), overlayColours);
        }
    }
    const PixelRect covered = coveredBy(overlayColours, frame.image);
    if (covered.end.x == 0) return frame;
    const bool isHidden = !request.presentation.info().isProjection() &&
                          std::ranges::any_of(request.fused, [](const FusedVolume& f) { return f.seeThrough < 1; });
    const Frame ended = isHidden ? renderAlone(withInlay(request, overlayColours, covered)) : Frame{};
    forEachPixel(covered, frame.image, [&](std::size_t index) {
        const OverlayColour& overlayColour = overlayColours[index];
        if (overlayColour.opacity == 0) return;
        std::uint32_t& pixel = frame.image.pixels[index];
        const Colour base = colourOfPixel(pixel);
        Colour colour = Colour(overlayColour.colour) + base * (1.0 - overlayColour.opacity);
        if (isHidden)
            colour = glm::mix(glm::mix(base, colourOfPixel(ended.image.pixels[index]), overlayColour.opacity), colour,
                              overlayColour.seeThrough);
        const bool isInFront =
            overlayColour.opacity > 0.5F && (pixel >> 24 < 128 || overlayColour.depthMm < frame.depthMm[index]);
        if (isInFront) frame.depthMm[index] = overlayColour.depthMm;
        pixel = (isInFront ? 0xFF000000 : pixel & 0xFF000000) | pixelOf(colour);
    });
    return frame;
}

}  // namespace trivox
