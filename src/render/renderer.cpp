#include "render/renderer.h"

namespace trivox {
namespace {

std::optional<std::size_t> depthIndexAt(const Frame& frame, const Vec2& fractions) {
    if (frame.depthMm.empty() || !(fractions.x >= 0 && fractions.x < 1 && fractions.y >= 0 && fractions.y < 1))
        return std::nullopt;
    const glm::ivec2 pixel(fractions * frame.image.size.vec());
    return frame.image.indexOf(pixel.x, pixel.y);
}

}  // namespace

std::optional<double> Frame::depthMmAt(const Vec2& fractions) const {
    const auto index = depthIndexAt(*this, fractions);
    if (!index || depthMm[*index] >= kNoDepthMm) return std::nullopt;
    return depthMm[*index];
}

bool Frame::hides(const Vec2& fractions, double pointDepthMm) const {
    const auto index = depthIndexAt(*this, fractions);
    return index && (image.pixels[*index] >> 24) > 127 && depthMm[*index] < pointDepthMm;
}

Frame Renderer::render(const Request& request, RenderControl& control) {
    if (const auto* slice = std::get_if<SliceRequest>(&request)) return renderSlice(*slice);
    return renderVolume(std::get<VolumeRequest>(request), control);
}

Frame Renderer::render(const Request& request) {
    RenderControl uninterrupted;
    return render(request, uninterrupted);
}

}  // namespace trivox
