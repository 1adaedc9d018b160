#include "render/renderer.h"

#include "render/highlight.h"
#include "render/lens.h"
#include "render/occlusion.h"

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
    if (const auto* slice = std::get_if<SliceRequest>(&request)) {
        const bool isColour = slice->volume && !slice->volume->colourChannels().empty();
        Frame frame = isColour ? renderInColour(*this, *slice) : renderSlice(*slice);
        if (slice->highlight) paintHighlight(*slice, frame.image);
        return frame;
    }
    const auto renderOccluded = [&](const VolumeRequest& pass) {
        Frame frame = renderVolume(pass, control);
        addOcclusion(pass, frame);
        return frame;
    };
    const auto& whole = std::get<VolumeRequest>(request);
    Frame frame = renderOccluded(whole);
    if (const auto disc = whole.lens ? LensDisc::of(*whole.lens, {whole.camera, whole.size.vec()}) : std::nullopt) {
        if (const auto inner = requestThroughLens(whole, *disc)) pasteDisc(renderOccluded(*inner), *disc, frame);
    }
    return frame;
}

Frame Renderer::render(const Request& request) {
    RenderControl uninterrupted;
    return render(request, uninterrupted);
}

}  // namespace trivox
