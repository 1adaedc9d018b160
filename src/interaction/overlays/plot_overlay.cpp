#include "interaction/overlays/plot_overlay.h"

#include <fmt/format.h>

#include "core/text.h"
#include "interaction/overlays/annotation_overlay.h"

namespace trivox {
namespace {

/// Multiples of 1, 2 or 5 times a power of ten.
std::vector<double> ticksIn(const Window& range, double leastStep) {
    const double step = roundStepAbove(std::max(range.width / 5, leastStep));
    std::vector<double> ticks;
    for (int n = 0; n < 10 && (std::ceil(range.low() / step) + n) * step <= range.high(); ++n)
        ticks.push_back((std::ceil(range.low() / step) + n) * step + 0.0);
    return ticks;
}

}  // namespace

Overlay plotOverlay(const Graph& plot, const Vec2& size, const std::optional<Vec2>& pointer) {
    return plotOverlay(plot, {{"", kAnnotationColour, plot.points}}, size, pointer);
}

Overlay plotOverlay(const Graph& plot, const std::vector<PlotCurve>& curves, const Vec2& size,
                    const std::optional<Vec2>& pointer) {
    std::vector<Vec2> known;
    Vec2 ends(INFINITY, -INFINITY);
    for (const PlotCurve& curve : curves) {
        std::ranges::copy_if(curve.points, std::back_inserter(known), [](const Vec2& p) { return std::isfinite(p.y); });
        for (const Vec2& point : curve.points) ends = {std::min(ends[0], point.x), std::max(ends[1], point.x)};
    }
    if (known.empty()) return {Label{"No voxels there", size / 2.0, Vec2(0.5), Colour(0.55)}};
    const auto [lowest, highest] = std::ranges::minmax(known, {}, [](const Vec2& p) { return p.y; });
    const Window xs = Window::between(ends[0], ends[1]);
    const double floor = plot.startsAtZero ? std::min(lowest.y, 0.0) : lowest.y;
    const Window ys{1.1 * Window::between(floor, highest.y).width, (floor + highest.y) / 2};
    const Vec2 low(46, size.y - 18);
    const Vec2 high(size.x - 10, 20);
    const auto positionOf = [&](const Vec2& p) { return glm::mix(low, high, Vec2(xs.greyOf(p.x), ys.greyOf(p.y))); };
    const Colour grey(0.55);
    const bool isDiscrete = plot.xLabel == "frame";
    Overlay overlay;
    for (const double x : ticksIn(xs, isDiscrete ? 1 : 0))
        overlay.emplace_back(Label{formatNumber(x), {positionOf({x, 0}).x, low.y + 3}, {0.5, 0}, grey, 10});
    for (const double value : ticksIn(ys, 0)) {
        const double y = std::floor(positionOf({0, value}).y) + 0.5;
        overlay.emplace_back(Polyline{{{low.x, y}, {high.x, y}}, {Colour(0.5), 0.3}});
        overlay.emplace_back(Label{formatNumber(value), {low.x - 4, y}, {1, 0.5}, grey, 10});
    }
    for (const PlotCurve& curve : curves) {
        Polyline line{{}, {curve.colour, 1, 1.4}};
        for (const Vec2& point : curve.points) {
            if (!std::isfinite(point.y)) {
                overlay.emplace_back(std::exchange(line, {{}, line.stroke}));
                continue;
            }
            line.points.push_back(positionOf(point));
            if (plot.isOfFrames && curve.points.size() <= 60)
                overlay.emplace_back(Dot{positionOf(point), 2.5, curve.colour});
        }
        overlay.emplace_back(line);
    }
    std::string title =
        fmt::format("{}: {} by {}", plot.title, plot.yLabel.empty() ? "value" : plot.yLabel, plot.xLabel);
    if (pointer) {
        const Vec2 near = std::ranges::min(known, {}, [&](const Vec2& p) {
            return glm::length((positionOf(p) - *pointer) * Vec2(1, curves.size() > 1 ? 1 : 0));
        });
        const auto own = std::ranges::find_if(
            curves, [&](const PlotCurve& curve) { return std::ranges::count(curve.points, near) > 0; });
        overlay.emplace_back(Dot{positionOf(near), 3.5, kSelectedColour});
        // "time, s" reads as "time 12 s".
        const std::vector<std::string_view> parts = split(isDiscrete ? "frame," : plot.xLabel, ',');
        const std::string place = formatNumber(near.x, 4);
        title = fmt::format(
            "{} {} at {}", joined({own->name, formatNumber(near.y)}, ": "), trimmed(split(plot.yLabel, ',').back()),
            parts.size() > 1 ? fmt::format("{} {}{}", parts[0], place, parts[1]) : place + " " + plot.xLabel);
    }
    overlay.emplace_back(Label{.text = title, .position = {6, 2}, .height = 11});
    return overlay;
}

}  // namespace trivox
