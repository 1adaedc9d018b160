#include "render/renderer.h"

namespace trivox {
namespace {

std::optional<std::size_t> depthIndexAt(const Frame& frame, const Vec2& fractions) {
    if (frame.depthMm.empty() || !(fractions.x >= 0 && fractions.x < 1 && fractions.y >= 0 && fractions.y < 1))
        return std::nullopt;
    const glm::ivec2 pixel(fractions * frame.image.size.vec());
    return frame.image.indexOf(pixel.x, pixel.y);
}

/// Each channel is a volume of its own.
Frame renderInColour(Renderer& renderer, const SliceRequest& request) {
    Frame merged{Image(request.size()), {}};
    SliceRequest single = request;
    std::uint32_t mask = 0xFF0000;
    for (const VolumePtr& channel : request.volume->colourChannels()) {
        single.volume = channel;
        const Image grey = renderer.renderSlice(single).image;
        for (std::size_t index = 0; index < grey.pixels.size(); ++index)
            merged.image.pixels[index] |= grey.pixels[index] & (mask | 0xFF000000);
        mask >>= 8;
    }
    return merged;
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
    if (const auto* slice = std::get_if<SliceRequest>(&request))
        return slice->volume && !slice->volume->colourChannels().empty() ? renderInColour(*this, *slice)
                                                                         : renderSlice(*slice);
    return renderVolume(std::get<VolumeRequest>(request), control);
}

Frame Renderer::render(const Request& request) {
    RenderControl uninterrupted;
    return render(request, uninterrupted);
}

}  // namespace trivox
