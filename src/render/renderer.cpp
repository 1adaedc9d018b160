#include "render/renderer.h"

#include "render/passes/curved_picture.h"
#include "render/passes/highlight.h"
#include "render/passes/lens.h"
#include "render/passes/mesh_picture.h"
#include "render/passes/occlusion.h"
#include "render/passes/sharpen.h"
#include "render/passes/slice_fusion.h"
#include "render/passes/slice_graphics.h"
#include "render/passes/slice_meshes.h"
#include "render/passes/slice_segments.h"
#include "render/passes/stereo.h"
#include "render/passes/volume_fusion.h"
#include "render/paths/progressive_renderer.h"

namespace trivox {
namespace {

std::optional<std::size_t> depthIndexAt(const Frame& frame, const Vec2& fractions) {
    if (frame.depthMm.empty() || !(fractions.x >= 0 && fractions.x < 1 && fractions.y >= 0 && fractions.y < 1))
        return std::nullopt;
    const glm::ivec2 pixel(fractions * frame.image.size.vec());
    return frame.image.indexOf(pixel.x, pixel.y);
}

Image greyOf(Renderer& renderer, const SliceRequest& request) {
    return request.rows.empty() ? renderer.renderSlice(request).image : drawCurved(request);
}

/// Each channel is a volume of its own.
Image colourOf(Renderer& renderer, const SliceRequest& request) {
    Image merged(request.size());
    SliceRequest single = request;
    std::uint32_t mask = 0xFF0000;
    for (const VolumePtr& channel : request.volume->colourChannels()) {
        single.volume = channel;
        const Image grey = greyOf(renderer, single);
        for (std::size_t index = 0; index < grey.pixels.size(); ++index)
            merged.pixels[index] |= grey.pixels[index] & (mask | 0xFF000000);
        mask >>= 8;
    }
    return merged;
}

Image pageOf(const SliceRequest& request) {
    Image image(request.size());
    const PatientPoint corner = request.volume->geometry().patientFromVoxel({-0.5, -0.5, 0});
    request.pages->paint(request.page, request.frame.positionOf(corner), 1 / request.frame.pixelMm, image);
    return image;
}

Image layeredSliceOf(Renderer& renderer, const SliceRequest& request) {
    if (request.pages) return pageOf(request);
    const bool isColour = request.volume && !request.volume->colourChannels().empty();
    Image image = isColour ? colourOf(renderer, request) : greyOf(renderer, request);
    if (request.presentation.isSharpened) sharpen(request, image);
    if (!isColour && request.presentation.colourMap != ColourMap::Grey)
        applyColourMap(request.presentation.colourMap, image);
    if (request.volume && (request.planes || !request.volume->graphics().empty())) paintGraphics(request, image);
    for (const FusedSlice& fused : request.fused) {
        SliceRequest own{
            fused.volume, request.frame.movedBy(fused.fusedFromBase), {fused.overlay.window}, request.slab};
        own.presentation.interpolation = request.presentation.interpolation;
        for (const CurvedFrame::Row& row : request.rows)
            own.rows.push_back({fused.fusedFromBase(row.centre), row.axes.turnedBy(fused.fusedFromBase.linear)});
        if (fused.blend != Blend::Colours) {
            own.presentation = fused.presentation;
            compareWith(greyOf(renderer, own), fused.blend, image);
            continue;
        }
        const auto grey = blendFusedPictures(fused.overlay, image, [&](const Window& window, bool isInverted) {
            SliceRequest tail = own;
            std::tie(tail.presentation.window, tail.presentation.isInverted) = std::tie(window, isInverted);
            if (isInverted && tail.slab.mode == SlabMode::Maximum) tail.slab.mode = SlabMode::Minimum;
            return greyOf(renderer, tail);
        });
        if (grey && fused.overlay.opacity > 0) fillOutside(request, *grey, fused.overlay.colourMap, image);
        own.highlight = fused.highlight;
        if (own.highlight) paintHighlight(own, image);
        for (const IsodoseLine& line : fused.isodoses) {
            own.presentation = {Window{line.dose / 50, line.dose}};
            paintEdge(greyOf(renderer, own), line.colour, image);
        }
    }
    for (const ShownSegments& segments : request.segments) paintSegments(request, segments, image);
    paintMeshOutlines(request, image);
    if (request.highlight) paintHighlight(request, image);
    return image;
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

SliceRequest Renderer::withCuts(SliceRequest request) {
    if (cut_.whole.expired() || cut_.removed.expired()) cut_ = {};
    if (!request.removed) return request;
    if (cut_.whole.lock() != request.volume || cut_.removed.lock() != request.removed) {
        cut_ = {request.volume, request.removed};
        cut_.volume =
            withRegionFilled(*request.volume->onRegularGrid(), *request.removed, request.volume->histogram().minimum());
    }
    request.volume = cut_.volume;
    return request;
}

Frame Renderer::render(const Request& request, RenderControl& control) {
    if (const auto* slice = std::get_if<SliceRequest>(&request))
        return {layeredSliceOf(*this, withCuts(warped_.appliedTo(*slice))), {}};
    const VolumeRequest whole = foundParts_.addedTo(warped_.appliedTo(std::get<VolumeRequest>(request)));
    if (whole.stereo != StereoMode::Off)
        return renderStereo(whole, [&](const VolumeRequest& eye) { return render(eye, control); });
    const auto renderAlone = [&](const VolumeRequest& pass) {
        if (pass.presentation.isCinematic())
            return control.progressive() != nullptr ? control.progressive()->render(*this, pass, control)
                                                    : ProgressiveRenderer().render(*this, pass, control);
        Frame frame = renderVolume(pass, control);
        addOcclusion(pass, frame);
        return frame;
    };
    const auto renderAll = [&](const VolumeRequest& pass) {
        return renderWithSheets(pass, drawTranslucentMeshes(pass),
                                [&](const VolumeRequest& own) { return renderFused(own, renderAlone); });
    };
    Frame frame = renderAll(whole);
    if (const auto disc = whole.lens ? LensDisc::of(*whole.lens, {whole.camera, whole.size.vec()}) : std::nullopt) {
        if (const auto inner = requestThroughLens(whole, *disc)) pasteDisc(renderAll(*inner), *disc, frame);
    }
    return frame;
}

Frame Renderer::render(const Request& request) {
    RenderControl uninterrupted;
    return render(request, uninterrupted);
}

}  // namespace trivox
