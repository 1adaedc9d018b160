#include "render/passes/lens.h"

namespace trivox {
namespace {

PixelRect boundsOf(const LensDisc& disc, PixelSize size) {
    return {glm::clamp(glm::floor(disc.centre - disc.radius - 1.0), Vec2(0), size.vec()),
            glm::clamp(glm::ceil(disc.centre + disc.radius + 1.0), Vec2(0), size.vec())};
}

}  // namespace

std::optional<LensDisc> LensDisc::of(const Lens& lens, const Projection& projection) {
    const auto centre = projection.positionOf(lens.centre);
    if (!centre) return std::nullopt;
    return LensDisc{*centre, lens.radiusMm / projection.pixelMmAt(lens.centre)};
}

std::optional<VolumeRequest> requestThroughLens(const VolumeRequest& whole, const LensDisc& disc) {
    const PixelRect bounds = boundsOf(disc, whole.size);
    if (bounds.first.x == bounds.end.x || bounds.first.y == bounds.end.y) return std::nullopt;
    VolumeRequest inner = whole;
    inner.lens.reset();
    inner.region = bounds;
    if (whole.lens->cutsAway) inner.clip.halfSpaces.push_back({whole.lens->centre, whole.camera.forward()});
    if (whole.lens->presentation) {
        inner.presentation = *whole.lens->presentation;
        inner.presentation.takeQualityOf(whole.presentation);
        if (inner.presentation.isNegative() != whole.presentation.isNegative())
            inner.background = 1.0 - whole.background;
    }
    return inner;
}

void pasteDisc(const Frame& inner, const LensDisc& disc, Frame& frame) {
    const PixelRect bounds = boundsOf(disc, frame.image.size);
    for (int y = bounds.first.y; y < bounds.end.y; ++y) {
        for (int x = bounds.first.x; x < bounds.end.x; ++x) {
            const double cover = disc.radius + 0.5 - glm::length(Vec2(x + 0.5, y + 0.5) - disc.centre);
            if (cover <= 0) continue;
            const std::size_t index = frame.image.indexOf(x, y);
            std::uint32_t& pixel = frame.image.pixels[index];
            const std::uint32_t seen = inner.image.pixels[index];
            pixel = cover >= 1
                        ? seen
                        : (seen & 0xFF000000) | pixelOf(glm::mix(colourOfPixel(pixel), colourOfPixel(seen), cover));
            frame.depthMm[index] = inner.depthMm[index];
        }
    }
    if (frame.shaderError.empty()) frame.shaderError = inner.shaderError;
}

}  // namespace trivox
