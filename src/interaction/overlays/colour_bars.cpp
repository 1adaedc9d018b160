#include "interaction/overlays/colour_bars.h"

#include "core/text.h"
#include "scene/model/dose.h"
#include "scene/model/suv.h"

namespace trivox {
namespace {

void drawBar(const Layer& layer, ColourMap map, bool isInverted, const Vec2& corner, double height, Overlay& overlay) {
    constexpr double kWidth = 8;
    Image ramp({1, 64});
    for (int y = 0; y < 64; ++y) ramp.pixels[y] = pixelOf(colourAt(map, (isInverted ? y : 63 - y) / 63.0));
    const Vec2 far = corner + Vec2(kWidth, height);
    overlay.emplace_back(Picture{std::make_shared<const Image>(ramp), corner, far - corner});
    overlay.emplace_back(Polyline{{corner, {far.x, corner.y}, far, {corner.x, far.y}, corner}, {Colour(0.6), 0.8}});
    const Window window = layer.slicePresentation.window.remapped(shownScaleOf(layer), 0);
    const auto label = [&](const std::string& text, double share) {
        overlay.emplace_back(Label{.text = text,
                                   .position = {far.x + 3, corner.y + share * height},
                                   .anchor = {0, share},
                                   .height = 10,
                                   .maxWidth = 38});
    };
    label(formatNumber(roundedToDigits(window.high(), window.width, 3)), 0);
    if (height > 44) label(shownUnitsOf(layer), 0.5);
    label(formatNumber(roundedToDigits(window.low(), window.width, 3)), 1);
}

void drawIsodoseLegend(const Layer& layer, Vec2 corner, double height, Overlay& overlay) {
    const std::vector<IsodoseLine> lines = isodoseLinesOf(layer);
    const double rowHeight = std::min(13.0, height / (static_cast<double>(lines.size()) + 1));
    if (lines.empty() || rowHeight < 8) return;
    const auto add = [&](const std::string& text, const Colour& colour) {
        overlay.emplace_back(Label{text, corner, Vec2(0), colour, rowHeight - 2});
        corner.y += rowHeight;
    };
    for (auto line = lines.rbegin(); line != lines.rend(); ++line)
        add(line->label, glm::mix(line->colour, Colour(1), 0.25));
    if (const auto& reference = layer.fusion.isodoses.referenceGy)
        add(joined({"of", formatNumber(*reference), layer.displaySet->units}, " "), Colour(0.86));
}

}  // namespace

void drawColourBars(const Scene& scene, ViewportId view, const Vec2& size, Overlay& overlay) {
    const double height = std::min(0.2 * size.y, size.y / 2 - 84);
    if (height < 28 || scene.display.text == TextLevel::None) return;
    const Layer& base = scene.layerOf(view);
    const bool is3d = scene.viewport(view).volume() != nullptr;
    Vec2 corner(7.5, std::round(size.y / 2 - 14 - height) + 0.5);
    for (const Layer* fused : scene.viewport(view).fused()) {
        if (is3d && !fused->fusion.isShownIn3d) continue;
        drawBar(*fused, fused->fusion.colourMap, false, corner, height, overlay);
        corner.x += 46;
        if (!is3d) drawIsodoseLegend(*fused, {7.5, size.y / 2 + 14}, size.y / 2 - 100, overlay);
    }
    if (!is3d && !base.displaySet->isColour && (corner.x > 8 || base.slicePresentation.colourMap != ColourMap::Grey))
        drawBar(base, base.slicePresentation.colourMap, base.slicePresentation.isInverted, corner, height, overlay);
}

}  // namespace trivox
