#include "interaction/overlays/colour_bars.h"

#include "core/text.h"
#include "scene/model/dose.h"
#include "scene/model/suv.h"

namespace trivox {
namespace {

void drawBar(const Layer& layer, const Window& values, const std::function<Colour(double value)>& colourOf,
             const Vec2& corner, double height, Overlay& overlay) {
    constexpr double kWidth = 8;
    constexpr int kRows = 128;
    Image ramp({1, kRows});
    for (int y = 0; y < kRows; ++y) ramp.pixels[y] = pixelOf(colourOf(values.high() - values.width * y / (kRows - 1)));
    const Vec2 far = corner + Vec2(kWidth, height);
    overlay.emplace_back(Picture{std::make_shared<const Image>(ramp), corner, far - corner});
    overlay.emplace_back(Polyline{{corner, {far.x, corner.y}, far, {corner.x, far.y}, corner}, {Colour(0.6), 0.8}});
    const Window window = values.remapped(shownScaleOf(layer), 0);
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

void drawFusedBar(const Layer& layer, const Vec2& corner, double height, Overlay& overlay) {
    const Window& window = layer.slicePresentation.window;
    const auto colourOf = [&, threshold = layer.fusion.threshold](double value) {
        const bool isHidden =
            threshold && (std::abs(value) < threshold->level ||
                          threshold->tails == (value < 0 ? Threshold::Tails::Upper : Threshold::Tails::Lower));
        return isHidden ? Colour(0) : colourAt(layer.fusion.colourMap, window.greyOf(value));
    };
    drawBar(layer, window, colourOf, corner, height, overlay);
}

void drawBaseBar(const Layer& layer, bool is3d, const Vec2& corner, double height, Overlay& overlay) {
    const VolumeProperty& look = layer.volumeProperty;
    const SlicePresentation grey =
        is3d ? SlicePresentation{look.projectionWindow, look.isProjectionInverted} : layer.slicePresentation;
    if (!is3d || look.info().isProjection()) {
        const auto colourOf = [&](double value) {
            return colourAt(grey.colourMap,
                            grey.isInverted ? 1 - grey.window.greyOf(value) : grey.window.greyOf(value));
        };
        return drawBar(layer, grey.window, colourOf, corner, height, overlay);
    }
    const std::vector<double> knots = look.function.knots();
    if (look.info().uses(ModeInfo::Function) && knots.front() < knots.back())
        drawBar(
            layer, Window::between(knots.front(), knots.back()),
            [&](double value) { return look.function.at(value).colour * look.tint; }, corner, height, overlay);
}

void drawIsodoseLegend(const Layer& layer, Vec2 corner, double height, Overlay& overlay) {
    const std::vector<IsodoseLine> lines = isodoseLinesOf(layer);
    const double rowHeight = std::min(13.0, height / (static_cast<double>(lines.size()) + 1));
    if (lines.empty() || rowHeight < 8) return;
    const auto add = [&](const std::string& text, const Colour& colour) {
        overlay.emplace_back(Label{text, corner, Vec2(0), colour, rowHeight - 2});
        corner.y += rowHeight;
    };
    std::for_each(lines.rbegin(), lines.rend(),
                  [&](const auto& line) { add(line.label, glm::mix(line.colour, Colour(1), 0.25)); });
    if (const auto& reference = layer.fusion.isodoses.referenceGy)
        add(joined({"of", formatNumber(*reference), layer.displaySet->units}, " "), Colour(0.86));
}

}  // namespace

void drawColourBars(const Scene& scene, ViewportId view, const Vec2& size, Overlay& overlay) {
    const double height = std::min(0.2 * size.y, size.y / 2 - 84);
    if (height < 28 || !scene.display.shows(scene.display.switches.colourBar)) return;
    const Layer& base = scene.layerOf(view);
    const bool is3d = scene.viewport(view).volume() != nullptr;
    Vec2 corner(7.5, std::round(size.y / 2 - 14 - height) + 0.5);
    for (const Layer* fused : scene.viewport(view).fused()) {
        if (is3d ? !fused->fusion.isShownIn3d : fused->fusion.blend != Blend::Colours) continue;
        drawFusedBar(*fused, corner, height, overlay);
        corner.x += 46;
        if (!is3d) drawIsodoseLegend(*fused, {7.5, size.y / 2 + 14}, size.y / 2 - 100, overlay);
    }
    const bool isUsual = !is3d && (corner.x > 8 || base.slicePresentation.colourMap != ColourMap::Grey);
    if (!base.displaySet->isColour && scene.display.switches.colourBar.value_or(isUsual))
        drawBaseBar(base, is3d, corner, height, overlay);
}

}  // namespace trivox
