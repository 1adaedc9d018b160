#include "render/passes/sheets.h"

namespace trivox {
namespace {

/// It ends at 0 if the sheet covers nothing.
PixelRect coveredBy(const Frame& sheet, const PixelRect& wanted) {
    PixelRect bounds{wanted.end, {0, 0}};
    for (int y = wanted.first.y; y < wanted.end.y; ++y) {
        for (int x = wanted.first.x; x < wanted.end.x; ++x) {
            if (sheet.depthMm[sheet.image.indexOf(x, y)] >= kNoDepthMm) continue;
            bounds = {glm::min(bounds.first, {x, y}), glm::max(bounds.end, {x + 1, y + 1})};
        }
    }
    return bounds;
}

}  // namespace

Frame renderWithSheets(const VolumeRequest& request, const std::vector<Frame>& sheets, const RenderPass& render) {
    Frame frame = render(request);
    for (auto sheet = sheets.rbegin(); sheet != sheets.rend(); ++sheet) {
        const PixelRect covered = coveredBy(*sheet, request.wantedPixels());
        if (covered.end.x == 0) continue;
        VolumeRequest solid = request;
        solid.region = covered;
        Frame nearest = *sheet;
        for (std::size_t index = 0; request.inlay && index < nearest.depthMm.size(); ++index) {
            if (request.inlay->depthMm[index] >= nearest.depthMm[index]) continue;
            nearest.depthMm[index] = request.inlay->depthMm[index];
            nearest.image.pixels[index] = request.inlay->image.pixels[index];
        }
        solid.inlay = std::make_shared<const Frame>(std::move(nearest));
        solid.inlayNumber = static_cast<int>(sheets.rend() - sheet);
        const Frame ended = render(solid);
        parallelFor(covered.end.y - covered.first.y, [&](int row) {
            for (int x = covered.first.x; x < covered.end.x; ++x) {
                const std::size_t index = frame.image.indexOf(x, covered.first.y + row);
                if (sheet->depthMm[index] >= kNoDepthMm) continue;
                const double opacity = (sheet->image.pixels[index] >> 24) / 255.0;
                std::uint32_t& pixel = frame.image.pixels[index];
                const bool leads = opacity > 0.5 || frame.depthMm[index] >= kNoDepthMm;
                if (leads) frame.depthMm[index] = ended.depthMm[index];
                pixel = (opacity > 0.5 ? 0xFF000000 : pixel & 0xFF000000) |
                        pixelOf(glm::mix(colourOfPixel(pixel), colourOfPixel(ended.image.pixels[index]), opacity));
            }
        });
    }
    return frame;
}

}  // namespace trivox
