#include "io/presets/curves.h"

#include <algorithm>

namespace trivox {
namespace {

/// How much of a piece's change is done at `share` of its way.
double easedShare(const CurveNode& from, double share) {
    const double midpoint = std::clamp(from.midpoint, 1e-5, 1 - 1e-5);
    double s = share < midpoint ? share / midpoint / 2 : 0.5 + (share - midpoint) / (1 - midpoint) / 2;
    if (from.sharpness < 0.01) return s;
    const double nearEnd = std::pow(2 * std::min(s, 1 - s), 1 + 10 * from.sharpness) / 2;
    s = s < 0.5 ? nearEnd : 1 - nearEnd;
    // A Hermite curve, whose slope at both ends falls with the sharpness.
    return std::clamp(s * s * (3 - 2 * s) + (1 - from.sharpness) * s * (1 - s) * (1 - 2 * s), 0.0, 1.0);
}

/// Just before `x`, or just after it.
Vec3 limitAt(const PresetCurve& curve, double x, bool isAfter) {
    const auto next = isAfter ? std::ranges::upper_bound(curve, x, {}, &CurveNode::x)
                              : std::ranges::lower_bound(curve, x, {}, &CurveNode::x);
    if (next == curve.begin() || next == curve.end()) return (next == curve.end() ? curve.back() : curve.front()).y;
    const CurveNode& last = next[-1];
    return glm::mix(last.y, next->y, (x - last.x) / (next->x - last.x));
}

}  // namespace

void appendFitted(PresetCurve& curve, const CurveNode& to, const std::function<Vec3(double x)>& yAt) {
    constexpr double kTolerance = 0.002;
    const double shortest = (to.x - curve.back().x) / 200;
    for (PresetCurve pending{{to.x, to.y}}; !pending.empty();) {
        const CurveNode from = curve.back();
        const CurveNode next = pending.back();
        const auto isOff = [&](double share) {
            const Vec3 miss = glm::abs(yAt(std::lerp(from.x, next.x, share)) - glm::mix(from.y, next.y, share));
            return miss[dominantAxis(miss)] > kTolerance;
        };
        const double middle = (from.x + next.x) / 2;
        if (next.x - from.x > shortest && middle > from.x && middle < next.x &&
            (isOff(0.25) || isOff(0.5) || isOff(0.75))) {
            pending.push_back({middle, yAt(middle)});
        } else {
            curve.push_back(next);
            pending.pop_back();
        }
    }
}

PresetCurve straightened(const PresetCurve& curve, ColourSpace space) {
    PresetCurve straight{{curve.front().x, curve.front().y}};
    for (std::size_t index = 1; index < curve.size(); ++index) {
        const CurveNode& from = curve[index - 1];
        const CurveNode& to = curve[index];
        const double middle = std::lerp(from.x, to.x, from.midpoint);
        if (from.sharpness > 0.99 || from.x == to.x) {
            straight.insert(straight.end(), {{middle, from.y}, {middle, to.y}, {to.x, to.y}});
            continue;
        }
        const auto yAt = [&](double x) {
            return blendIn(space, from.y, to.y, easedShare(from, (x - from.x) / (to.x - from.x)));
        };
        if (from.midpoint != 0.5) appendFitted(straight, {middle, yAt(middle)}, yAt);
        appendFitted(straight, to, yAt);
    }
    return straight;
}

PresetCurve perMillimetre(const PresetCurve& opacities, double unitMm) {
    if (unitMm == 1) return opacities;
    const auto converted = [&](const Vec3& y) { return 1.0 - glm::pow(glm::max(1.0 - y, 0.0), Vec3(1 / unitMm)); };
    PresetCurve curve{{opacities.front().x, converted(opacities.front().y)}};
    for (std::size_t index = 1; index < opacities.size(); ++index) {
        appendFitted(curve, {opacities[index].x, converted(opacities[index].y)},
                     [&](double x) { return converted(limitAt(opacities, x, false)); });
    }
    return curve;
}

PresetCurve stretched(PresetCurve curve, const Window& range) {
    const Window own = Window::between(curve.front().x, curve.back().x);
    for (CurveNode& node : curve) node.x = range.low() + own.greyOf(node.x) * range.width;
    return curve;
}

PresetCurve rampUnder(const PresetCurve& colours) {
    const double first = colours.front().x;
    const double last = colours.back().x;
    return {{first, Vec3(0)}, {std::lerp(first, last, 1.0 / 3), Vec3(0)}, {last, Vec3(1)}};
}

TransferFunction functionOf(const PresetCurve& colours, const PresetCurve& opacities) {
    std::vector<double> places;
    for (const PresetCurve* curve : {&colours, &opacities})
        std::ranges::transform(*curve, std::back_inserter(places), &CurveNode::x);
    std::ranges::sort(places);
    places.erase(std::unique(places.begin(), places.end()), places.end());
    std::vector<TransferPoint> points;
    for (const double x : places) {
        for (const bool isAfter : {false, true}) {
            const TransferPoint point{x, glm::clamp(limitAt(colours, x, isAfter), 0.0, 1.0),
                                      std::clamp(limitAt(opacities, x, isAfter).x, 0.0, 1.0)};
            if (points.empty() || points.back() != point) points.push_back(point);
        }
    }
    return TransferFunction(std::move(points));
}

}  // namespace trivox
