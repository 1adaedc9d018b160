#include "interaction/transfer_editor.h"

#include <algorithm>

#include "core/text.h"

namespace trivox {
namespace {

constexpr double kLeft = 32;
constexpr double kRight = 9;
constexpr double kTop = 9;
constexpr double kStripHeight = 12;
constexpr double kAxisHeight = 24 + kStripHeight;
constexpr double kGrabRadius = 8;
const Colour kFaintText(0.6);

/// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
double roundStepAbove(double least) {
    const double power = std::pow(10, std::floor(std::log10(least)));
    return power * (least <= power ? 1 : (least <= 2 * power ? 2 : (least <= 5 * power ? 5 : 10)));
}

Polygon rectangle(const Vec2& from, const Vec2& to, const Colour& fill) {
    return {{from, {to.x, from.y}, to, {from.x, to.y}}, fill, {fill, 0}};
}

}  // namespace

double TransferEditor::plotWidth() const {
    return std::max(size_.x - kLeft - kRight, 1.0);
}
double TransferEditor::plotBottom() const {
    return std::max(size_.y - kAxisHeight, kTop + 1);
}
double TransferEditor::valueAt(double x) const {
    return range_.low() + (x - kLeft) / plotWidth() * range_.width;
}
double TransferEditor::xOf(double value) const {
    return kLeft + (value - range_.low()) / range_.width * plotWidth();
}
double TransferEditor::yOf(double opacity) const {
    return std::lerp(plotBottom(), kTop, std::sqrt(opacity));
}

Vec2 TransferEditor::positionOf(const TransferPoint& point) const {
    return {xOf(point.value), yOf(point.opacityPerMm)};
}

std::optional<std::size_t> TransferEditor::pointAt(const Vec2& position) const {
    std::optional<std::size_t> nearest;
    double nearestDistance = kGrabRadius;
    for (std::size_t index = 0; index < function().points().size(); ++index) {
        const double distance = glm::length(positionOf(function().points()[index]) - position);
        if (distance > nearestDistance) continue;
        nearest = index;
        nearestDistance = distance;
    }
    return nearest;
}

std::optional<std::size_t> TransferEditor::selection() const {
    return !document_.scene().isEmpty() && selected_ && *selected_ < function().points().size() ? selected_
                                                                                                : std::nullopt;
}

void TransferEditor::selectNext(int direction) {
    const auto count = static_cast<int>(function().points().size());
    selected_ = (static_cast<int>(selection().value_or(0)) + direction + count) % count;
}

Window TransferEditor::curveRange() const {
    const Histogram& histogram = document_.scene().volumeLayer().volume->histogram();
    const double low = function().points().front().value;
    const double high = function().points().back().value;
    const double margin = std::max(0.14 * (high - low), 0.02 * (histogram.maximum() - histogram.minimum()));
    return Window::between(low - 1.5 * margin, high + 0.5 * margin);
}

void TransferEditor::toggleFit() {
    const Histogram& histogram = document_.scene().volumeLayer().volume->histogram();
    range_ = range_ == curveRange() ? Window::between(histogram.minimum(), histogram.maximum()) : curveRange();
}

void TransferEditor::follow() {
    if (document_.scene().isEmpty()) return;
    const Layer& layer = document_.scene().volumeLayer();
    if (followedSeries_.lock() == layer.series && followedPreset_ == layer.presetName) return;
    followedSeries_ = layer.series;
    followedPreset_ = layer.presetName;
    range_ = curveRange();
    selected_ = std::min<std::size_t>(1, function().points().size() - 1);
}

void TransferEditor::edit(const std::string& label, const std::function<void(TransferFunction&)>& change) {
    document_.apply(label, [&](Scene& scene) {
        VolumeLook& look = scene.volumeLayer().volumeLook;
        change(look.function);
        look.mode = RenderMode::Dvr;
    });
}

void TransferEditor::changeSelected(const std::function<void(TransferPoint&)>& change) {
    const auto index = selection();
    if (!index) return;
    edit("Edit point", [&](TransferFunction& edited) {
        TransferPoint point = edited.points()[*index];
        change(point);
        selected_ = edited.replace(*index, point);
    });
}

void TransferEditor::removeSelected() {
    const auto index = selection();
    if (!index) return;
    edit("Delete point", [&](TransferFunction& edited) {
        edited.remove(*index);
        selected_ = std::min(*index, edited.points().size() - 1);
    });
}

void TransferEditor::shiftAndWiden(double shift, double factor) {
    edit("Shift curve",
         [&](TransferFunction& edited) { edited = edited.shiftedAndWidened(shift * range_.width, factor); });
}

void TransferEditor::press(const PointerEvent& event) {
    if (document_.scene().isEmpty() || drag_) return;
    const Vec2 start = event.position;
    const bool isBelowPlot = start.y > plotBottom() + 6;
    if (event.button == Button::Right) {
        if (const auto index = pointAt(start)) {
            selected_ = index;
            removeSelected();
        }
    } else if (event.button == Button::Middle || start.y > plotBottom() + 6 + kStripHeight) {
        drag_ = [this, start, level = range_.level](const Vec2& p) {
            range_.level = level - (p.x - start.x) / plotWidth() * range_.width;
        };
    } else if (event.hasControl || event.hasShift || isBelowPlot) {
        document_.beginGesture();
        drag_ = [this, start, original = function(), widens = event.hasControl](const Vec2& p) {
            edit("Shift curve", [&](TransferFunction& edited) {
                edited = original.shiftedAndWidened(valueAt(p.x) - valueAt(start.x),
                                                    widens ? std::exp2((start.y - p.y) / 80) : 1);
            });
        };
    } else if (pointAt(start) || start.x >= kLeft) {
        beginPointDrag(start);
    }
}

void TransferEditor::beginPointDrag(const Vec2& position) {
    // Dragging gives round numbers, as fine as a pixel allows.
    const auto placed = [this](TransferPoint point, const Vec2& p) {
        const double unit = std::pow(10, std::floor(std::log10(range_.width / plotWidth())));
        const double height = std::clamp((plotBottom() - p.y) / (plotBottom() - kTop), 0.0, 1.0);
        point.value = std::round(valueAt(std::clamp(p.x, kLeft, kLeft + plotWidth())) / unit) * unit;
        point.opacityPerMm = std::round(height * height * 1e4) / 1e4;
        return point;
    };
    document_.beginGesture();
    selected_ = pointAt(position);
    if (!selected_) {
        edit("Add point", [&](TransferFunction& edited) {
            selected_ = edited.add(placed(edited.at(valueAt(position.x)), position));
        });
    }
    const Vec2 grip = positionOf(function().points().at(selected_.value_or(0))) - position;
    drag_ = [this, placed, grip, position, hasMoved = false](const Vec2& p) mutable {
        // A click that only selects must not round a typed value.
        hasMoved = hasMoved || glm::length(p - position) >= 3;
        if (hasMoved) changeSelected([&](TransferPoint& point) { point = placed(point, p + grip); });
    };
}

void TransferEditor::move(const PointerEvent& event) {
    if (drag_) drag_(event.position);
}

void TransferEditor::release() {
    if (drag_) document_.endGesture();
    drag_ = nullptr;
}

void TransferEditor::cancel() {
    if (drag_) document_.cancelGesture();
    drag_ = nullptr;
}

void TransferEditor::zoom(const Vec2& position, int notches) {
    const double pivot = valueAt(position.x);
    const double wholeWidth = curveRange().width;
    const double factor =
        std::clamp(range_.width * std::pow(1.2, notches), 1e-3 * wholeWidth, 1e3 * wholeWidth) / range_.width;
    range_ = {range_.width * factor, pivot + (range_.level - pivot) * factor};
}

void TransferEditor::drawHistogram(Overlay& overlay) const {
    const Histogram& histogram = document_.scene().volumeLayer().volume->histogram();
    // At least a whole bin per column, or whole-numbered voxels would draw a comb.
    const double reach = std::max(range_.width / plotWidth(), histogram.binWidth()) / 2;
    std::vector<double> heights;
    for (int column = 0; column <= plotWidth(); ++column) {
        const double value = valueAt(kLeft + column);
        const double count = histogram.countBetween(value - reach, value + reach);
        heights.push_back(isLogarithmic ? std::log1p(count) : count);
    }
    // The background's spike may leave the plot; it would flatten everything else.
    std::vector<double> sorted = heights;
    std::ranges::sort(sorted);
    const double tallest = std::max(std::min(sorted.back(), 1.5 * sorted[sorted.size() * 97 / 100] + 1), 1.0);
    Polygon outline{{{kLeft, plotBottom()}}, Colour(0.24, 0.27, 0.31), {Colour(0.38, 0.42, 0.48)}};
    for (std::size_t column = 0; column < heights.size(); ++column) {
        outline.points.emplace_back(kLeft + static_cast<double>(column),
                                    std::lerp(plotBottom(), kTop, std::min(heights[column] / tallest, 1.0)));
    }
    outline.points.emplace_back(kLeft + plotWidth(), plotBottom());
    overlay.emplace_back(std::move(outline));
}

void TransferEditor::drawAxes(Overlay& overlay) const {
    for (const double opacity : {0.0, 0.05, 0.25, 0.5, 1.0}) {
        const double y = std::round(yOf(opacity)) + 0.5;
        overlay.emplace_back(Polyline{{{kLeft, y}, {kLeft + plotWidth(), y}}, {Colour(1), 0.08}});
        overlay.emplace_back(Label{formatNumber(opacity), {kLeft - 5, y}, {1, 0.5}, kFaintText, 10});
    }
    const double step = roundStepAbove(48 * range_.width / plotWidth());
    const double y = plotBottom() + 6 + kStripHeight;
    const double firstTick = std::ceil(range_.low() / step);
    for (int tick = 0; tick < 100 && (firstTick + tick) * step <= range_.high(); ++tick) {
        const double value = (firstTick + tick) * step;
        const double x = std::round(xOf(value)) + 0.5;
        overlay.emplace_back(Polyline{{{x, y}, {x, y + 3}}, {kFaintText}});
        if (x > kLeft + 10 && x < size_.x - 16)
            overlay.emplace_back(Label{formatNumber(value), {x, y + 3}, {0.5, 0}, kFaintText, 10});
    }
    overlay.emplace_back(Label{document_.scene().volumeLayer().series->units, {2, y + 3}, {0, 0}, kFaintText, 10});
}

void TransferEditor::drawCurve(Overlay& overlay) const {
    Polyline curve{{}, {Colour(0.92), 1, 1.5}};
    for (int column = 0; column <= plotWidth(); ++column) {
        const double x = kLeft + column;
        const TransferPoint point = function().at(valueAt(x));
        curve.points.emplace_back(x, yOf(point.opacityPerMm));
        overlay.emplace_back(rectangle({x, plotBottom() + 6}, {x + 1, plotBottom() + 6 + kStripHeight}, point.colour));
    }
    overlay.emplace_back(std::move(curve));
    for (std::size_t index = 0; index < function().points().size(); ++index) {
        const TransferPoint& point = function().points()[index];
        if (point.value < range_.low() || point.value > range_.high()) continue;
        const bool isSelected = index == selection();
        overlay.emplace_back(
            Dot{positionOf(point), isSelected ? 8 : 6.0, isSelected ? Colour(0.35, 0.7, 1) : Colour(0.85)});
        overlay.emplace_back(Dot{positionOf(point), isSelected ? 5 : 4.2, point.colour});
    }
}

TransferEditor::State TransferEditor::state() const {
    if (document_.scene().isEmpty()) return {};
    return {document_.scene().volumeLayer().volume.get(), function(), range_, selection(), isLogarithmic};
}

Overlay TransferEditor::draw() const {
    Overlay overlay{rectangle({0, 0}, size_, Colour(0.07, 0.075, 0.085))};
    if (document_.scene().isEmpty()) return overlay;
    drawHistogram(overlay);
    drawAxes(overlay);
    drawCurve(overlay);
    return overlay;
}

}  // namespace trivox
