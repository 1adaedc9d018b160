#include "interaction/editor/drawing.h"

#include "core/text.h"
#include "scene/model/screen.h"

namespace trivox {
namespace {

const Colour kFaintText(0.6);
const Colour kGround(0.07, 0.075, 0.085);
const Stroke kCurveStroke{Colour(0.92), 1, 1.5};

template <class UpAt>
Polyline graphOf(const Plot& plot, const Stroke& stroke, const UpAt& upAt) {
    Polyline graph{{}, stroke};
    for (int column = 0; column <= plot.width(); ++column)
        graph.points.emplace_back(Plot::kLeft + column, plot.yOf(upAt(plot.acrossAt(Plot::kLeft + column))));
    return graph;
}

template <class ColourAt>
void drawStrip(const Plot& plot, const ColourAt& colourAt, Overlay& overlay) {
    const auto strip = std::make_shared<Image>(PixelSize{static_cast<int>(plot.width()), 1});
    for (int column = 0; column < strip->size.width; ++column)
        strip->pixels[column] = pixelOf(colourAt(plot.acrossAt(Plot::kLeft + column + 0.5)));
    overlay.emplace_back(Picture{strip, {Plot::kLeft, plot.stripTop()}, {plot.width(), Plot::kStripHeight}});
}

void drawMark(const Plot& plot, double value, double top, const Stroke& stroke, Overlay& overlay) {
    if (plot.across.contains(value))
        overlay.emplace_back(Polyline{{plot.positionOf(value, 0), plot.positionOf(value, top)}, stroke});
}

void drawWidget(const Plot& plot, const TransferWidget& widget, Overlay& overlay) {
    Polygon shape{{},
                  widget.hides ? Colour(0) : widget.colour,
                  {widget.hides ? Colour(0.7) : widget.colour, 0.9, 1, widget.hides},
                  0.3};
    for (std::size_t corner = 0; corner < 4; ++corner) {
        const double value = std::clamp(widget.values[corner], plot.across.low(), plot.across.high());
        const bool isFoot = corner % 3 == 0 && value == widget.values[corner];
        shape.points.push_back(
            plot.positionOf(value, isFoot ? 0 : widget.weightAt(value) * (widget.hides ? 1 : widget.opacityPerMm)));
    }
    shape.points.emplace_back(shape.points[3].x, plot.bottom());
    shape.points.emplace_back(shape.points[0].x, plot.bottom());
    overlay.emplace_back(std::move(shape));
}

void drawRegion(const Plot& plot, const TransferRegion& region, Overlay& overlay) {
    Polygon shape{{}, region.colour, {region.colour, 1, 1.5}, 0.15 + 0.4 * std::sqrt(region.opacityPerMm)};
    const double foot = region.isTriangle ? std::max(region.gradients.low(), 0.0) / region.gradients.high() : 1;
    for (const Vec2& corner : {Vec2(-foot, -1), Vec2(-1, 1), Vec2(1, 1), Vec2(foot, -1)}) {
        const Vec2 position = plot.positionOf(region.values.level + corner.x * region.values.width / 2,
                                              region.gradients.level + corner.y * region.gradients.width / 2);
        shape.points.push_back(glm::clamp(position, {Plot::kLeft, Plot::kTop}, {plot.right(), plot.bottom()}));
    }
    overlay.emplace_back(std::move(shape));
}

void drawValues(const Plot& plot, const VolumeProperty& presentation, Overlay& overlay) {
    const ModeInfo& mode = presentation.info();
    // Squared, so that it is straight on the plot's scale.
    const auto ramp = [&](double value) { return std::pow(presentation.projectionWindow.greyOf(value), 2); };
    if (mode.isProjection()) {
        overlay.emplace_back(graphOf(plot, kCurveStroke, ramp));
        drawStrip(
            plot,
            [&](double value) {
                return presentation.tint *
                       std::abs((presentation.isNegative() ? 1 : 0) - presentation.projectionWindow.greyOf(value));
            },
            overlay);
    } else if (presentation.mode != RenderMode::Iso) {
        const TransferFunction function =
            presentation.mode == RenderMode::Band ? presentation.band.function() : presentation.function;
        if (mode.uses(ModeInfo::Window)) overlay.emplace_back(graphOf(plot, {Colour(0.7), 0.6, 1, true}, ramp));
        for (const TransferWidget& widget : function.widgets) drawWidget(plot, widget, overlay);
        overlay.emplace_back(
            graphOf(plot, kCurveStroke, [&](double value) { return function.at(value).opacityPerMm; }));
        drawStrip(
            plot, [&](double value) { return function.at(value).colour; }, overlay);
    }
    if (mode.uses(ModeInfo::Threshold))
        drawMark(plot, presentation.threshold, 1, {Colour(1, 0.72, 0.25), 0.9, 1, true}, overlay);
    if (!mode.uses(ModeInfo::Isosurfaces)) return;
    for (const Isosurface& surface : presentation.isosurfaces)
        drawMark(plot, surface.value, surface.opacity, {surface.colour, 1, 3}, overlay);
}

}  // namespace

Polygon rectangle(const Vec2& from, const Vec2& to, const Colour& fill, double opacity) {
    return {{from, {to.x, from.y}, to, {from.x, to.y}}, fill, {fill, 0}, opacity};
}

void drawBackground(const Plot& plot, Overlay& overlay) {
    overlay.emplace_back(rectangle({0, 0}, plot.size, kGround));
}

std::vector<double> columnCounts(const Plot& plot, const Histogram& histogram) {
    // At least a whole bin per column, or whole-numbered voxels would draw a comb.
    const double reach = std::max(plot.across.width / plot.width(), histogram.binWidth()) / 2;
    std::vector<double> counts;
    for (int column = 0; column <= plot.width(); ++column) {
        const double value = plot.acrossAt(Plot::kLeft + column);
        counts.push_back(histogram.countBetween(value - reach, value + reach));
    }
    return counts;
}

std::vector<double> columnCounts(const Plot& plot, const GradientSample& sample) {
    std::vector<double> counts(static_cast<std::size_t>(plot.width()) + 1);
    for (const glm::vec2& pair : sample.pairs) {
        const double column = plot.xOf(pair.y) - Plot::kLeft;
        if (column >= 0 && column <= plot.width()) ++counts[static_cast<std::size_t>(column)];
    }
    return counts;
}

void drawCounts(const Plot& plot, std::vector<double> counts, bool isLogarithmic, Overlay& overlay) {
    for (double& count : counts) count = isLogarithmic ? std::log1p(count) : count;
    // The background's spike may leave the plot; it would flatten everything else.
    std::vector<double> sorted = counts;
    std::ranges::sort(sorted);
    const double tallest = std::max(std::min(sorted.back(), 1.5 * sorted[sorted.size() * 97 / 100] + 1), 1.0);
    Polygon outline{{{Plot::kLeft, plot.bottom()}}, Colour(0.24, 0.27, 0.31), {Colour(0.38, 0.42, 0.48)}};
    for (std::size_t column = 0; column < counts.size(); ++column) {
        outline.points.emplace_back(Plot::kLeft + static_cast<double>(column),
                                    std::lerp(plot.bottom(), Plot::kTop, std::min(counts[column] / tallest, 1.0)));
    }
    outline.points.emplace_back(plot.right(), plot.bottom());
    overlay.emplace_back(std::move(outline));
}

Picture jointPicture(const Plot& plot, const GradientSample& sample, bool isLogarithmic) {
    const Vec2 size(plot.width(), plot.bottom() - Plot::kTop);
    const glm::ivec2 bins(glm::ceil(size / 1.5));
    const auto image = std::make_shared<Image>(PixelSize{bins.x, bins.y});
    for (const glm::vec2& pair : sample.pairs) {
        const Vec2 shares((pair.x - plot.across.low()) / plot.across.width, pair.y / plot.top);
        if (shares.x < 0 || shares.x >= 1 || shares.y >= 1) continue;
        const glm::ivec2 bin(shares * Vec2(bins));
        ++image->pixels[image->indexOf(bin.x, bins.y - 1 - bin.y)];
    }
    // The boundaries' arches are what matters, and they hold few voxels.
    const double full = 1 + 20.0 * static_cast<double>(sample.pairs.size()) / static_cast<double>(image->pixels.size());
    for (std::uint32_t& pixel : image->pixels) {
        const double share = isLogarithmic ? std::log1p(pixel) / std::log1p(full) : pixel / full;
        pixel = pixelOf(glm::mix(kGround, Colour(0.82, 0.88, 0.96), std::min(share, 1.0)));
    }
    return {image, {Plot::kLeft, Plot::kTop}, size};
}

void drawAxes(const Plot& plot, const std::string& units, Overlay& overlay) {
    std::vector<double> levels{0, 0.05, 0.25, 0.5, 1};
    if (plot.page != EditorPage::Values) {
        levels.clear();
        const double step = roundStepAbove(plot.top / 4);
        for (int level = 0; level * step <= plot.top; ++level) levels.push_back(level * step);
    }
    for (const double level : levels) {
        const double y = std::round(plot.yOf(level)) + 0.5;
        overlay.emplace_back(Polyline{{{Plot::kLeft, y}, {plot.right(), y}}, {Colour(1), 0.08}});
        overlay.emplace_back(Label{formatNumber(level), {Plot::kLeft - 4, y}, {1, 0.5}, kFaintText, 10});
    }
    const double step = roundStepAbove(48 * plot.across.width / plot.width());
    const double y = plot.stripBottom();
    const double firstTick = std::ceil(plot.across.low() / step);
    for (int tick = 0; tick < 100 && (firstTick + tick) * step <= plot.across.high(); ++tick) {
        const double value = (firstTick + tick) * step;
        const double x = std::round(plot.xOf(value)) + 0.5;
        overlay.emplace_back(Polyline{{{x, y}, {x, y + 3}}, {kFaintText}});
        if (x > Plot::kLeft + 20 && x < plot.size.x - 16)
            overlay.emplace_back(Label{formatNumber(value), {x, y + 3}, {0.5, 0}, kFaintText, 10});
    }
    const std::string steepness = units + "/mm";
    overlay.emplace_back(
        Label{plot.page == EditorPage::Gradients ? steepness : units, {2, y + 3}, {0, 0}, kFaintText, 10});
    if (plot.page == EditorPage::Joint)
        overlay.emplace_back(Label{"Gradient, " + steepness, {Plot::kLeft + 3, 2}, {0, 0}, kFaintText, 10});
}

void drawProperty(const Plot& plot, const VolumeProperty& presentation, Overlay& overlay) {
    const TransferFunction& function = presentation.function;
    if (plot.page == EditorPage::Values) return drawValues(plot, presentation, overlay);
    if (plot.page == EditorPage::Gradients) {
        overlay.emplace_back(
            graphOf(plot, kCurveStroke, [&](double gradient) { return function.gradientFactorAt(gradient); }));
        return drawStrip(
            plot, [&](double gradient) { return Colour(function.gradientFactorAt(gradient)); }, overlay);
    }
    for (const TransferRegion& region : function.regions) drawRegion(plot, region, overlay);
    drawStrip(
        plot, [&](double value) { return function.at(value).colour * std::sqrt(function.at(value).opacityPerMm); },
        overlay);
}

void drawGrips(const std::vector<Grip>& grips, const std::optional<Part>& selected, Overlay& overlay) {
    // A table from another program may have a point for each pixel.
    const double scale = grips.size() > 20 ? 0.5 : 1;
    for (const Grip& grip : grips) {
        if (grip.isCorner) {
            overlay.emplace_back(Dot{grip.position, 4, grip.colour});
            continue;
        }
        const bool isSelected = grip.part && grip.part == selected;
        overlay.emplace_back(
            Dot{grip.position, isSelected ? 8 : 6 * scale, isSelected ? Colour(0.35, 0.7, 1) : Colour(0.85)});
        overlay.emplace_back(Dot{grip.position, isSelected ? 5 : 4.2 * scale, grip.colour});
    }
}

void drawFooter(const Plot& plot, const std::string& text, Overlay& overlay) {
    overlay.emplace_back(
        Label{text, {plot.size.x / 2, plot.size.y - 2}, {0.5, 1}, Colour(0.72), 10, false, plot.size.x - 4});
}

}  // namespace trivox
