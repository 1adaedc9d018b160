#include "interaction/editor/parts.h"

namespace trivox {
namespace {

/// Where a hiding widget has its top, and where grips without a height of their own stand.
constexpr double kMidHeightOpacity = 0.25;

template <class Item>
void paint(Item& item, const TransferPoint& point) {
    item.colour = point.colour;
    item.style = point.style;
}

Window withEnd(const Window& range, bool isHigh, double end, double leastWidth) {
    return isHigh ? Window::between(range.low(), std::max(end, range.low() + leastWidth))
                  : Window::between(std::min(end, range.high() - leastWidth), range.high());
}

Grip mainGripOf(const VolumeProperty& presentation, const Plot& plot, const Part& part) {
    const TransferPoint point = pointOf(presentation, part);
    const bool isRegion = part.kind == Part::Region;
    const bool hides = part.kind == Part::Widget && presentation.function.widgets[part.index].hides;
    const double up = isRegion ? presentation.function.regions[part.index].gradients.level
                               : (hides ? kMidHeightOpacity : point.opacityPerMm);
    return {plot.positionOf(point.value, up), hides ? Colour(0.1) : point.colour, part, false,
            [=](VolumeProperty& edited, const Vec2& numbers) {
                TransferPoint moved = point;
                moved.value = numbers.x;
                if (isRegion) {
                    Window& gradients = edited.function.regions[part.index].gradients;
                    gradients.level = std::max(numbers.y, gradients.width / 2);
                } else if (!hides) {
                    moved.opacityPerMm = numbers.y;
                }
                return assign(edited, part, moved);
            }};
}

void addWidgetCorners(const TransferWidget& widget, const Plot& plot, const Part& part, std::vector<Grip>& grips) {
    for (std::size_t corner = 0; corner < 4; ++corner) {
        const bool isTop = corner == 1 || corner == 2;
        if (isTop && widget.isTent()) continue;
        const auto move = [=, leastWidth = plot.across.width / plot.width()](VolumeProperty& presentation,
                                                                             const Vec2& numbers) {
            std::array<double, 4>& values = presentation.function.widgets[part.index].values;
            // The top pushes its foot along, and a foot stops at its top.
            const double value = corner < 2 ? std::min({numbers.x, values[corner + 1], values[3] - leastWidth})
                                            : std::max({numbers.x, values[corner - 1], values[0] + leastWidth});
            if (isTop) values[corner == 1 ? 0 : 3] += value - values[corner];
            values[corner] = value;
            std::ranges::sort(values);
            return part;
        };
        const double up = !isTop ? 0 : (widget.hides ? 1 : widget.opacityPerMm);
        grips.push_back({plot.positionOf(widget.values[corner], up), Colour(1), part, true, move});
    }
}

void addRegionCorners(const TransferRegion& region, const Plot& plot, const Part& part, std::vector<Grip>& grips) {
    for (int corner = region.isTriangle ? 2 : 0; corner < 4; ++corner) {
        const bool isRight = (corner & 1) != 0;
        const bool isHigh = corner >= 2;
        const auto move = [=](VolumeProperty& presentation, const Vec2& numbers) {
            TransferRegion& edited = presentation.function.regions[part.index];
            edited.values = withEnd(edited.values, isRight, numbers.x, plot.across.width / 100);
            edited.gradients = withEnd(edited.gradients, isHigh, numbers.y, plot.top / 50);
            return part;
        };
        grips.push_back({plot.positionOf(isRight ? region.values.high() : region.values.low(),
                                         isHigh ? region.gradients.high() : region.gradients.low()),
                         Colour(1), part, true, move});
    }
}

/// `rangeOf` returns a reference to a Window of a look, const or not.
template <class RangeOf>
void addRangeGrips(const VolumeProperty& presentation, const Plot& plot, const RangeOf& rangeOf, const Vec3& heights,
                   std::vector<Grip>& grips) {
    const Window range = rangeOf(presentation);
    for (int place = 0; place < 3; ++place) {
        const auto move = [=](VolumeProperty& edited, const Vec2& numbers) {
            rangeOf(edited) = place == 1 ? Window{range.width, numbers.x}
                                         : withEnd(range, place == 2, numbers.x, plot.across.width / plot.width());
            return std::nullopt;
        };
        grips.push_back({plot.positionOf(range.low() + range.width * place / 2, heights[place]), Colour(1),
                         std::nullopt, place != 1, move});
    }
}

void addModeGrips(const VolumeProperty& presentation, const Plot& plot, std::vector<Grip>& grips) {
    if (presentation.mode == RenderMode::Band)
        addRangeGrips(
            presentation, plot, [](auto& l) -> auto& { return l.band.opaque; },
            {kMidHeightOpacity, 0.9, kMidHeightOpacity}, grips);
    if (!presentation.info().isProjection()) return;
    addRangeGrips(
        presentation, plot, [](auto& l) -> auto& { return l.projectionWindow; }, {0, kMidHeightOpacity, 1}, grips);
    if (!presentation.info().uses(ModeInfo::Threshold)) return;
    grips.push_back({plot.positionOf(presentation.threshold, 0.7), Colour(1, 0.72, 0.25), std::nullopt, false,
                     [](VolumeProperty& edited, const Vec2& numbers) {
                         edited.threshold = numbers.x;
                         return std::nullopt;
                     }});
}

}  // namespace

std::vector<Part> partsOf(const VolumeProperty& presentation, EditorPage page) {
    std::vector<Part> parts;
    const auto add = [&](Part::Kind kind, std::size_t count, EditorPage home, ModeInfo::Uses use) {
        for (std::size_t index = 0; page == home && presentation.info().uses(use) && index < count; ++index)
            parts.push_back({kind, index});
    };
    add(Part::Point, presentation.function.points().size(), EditorPage::Values, ModeInfo::Function);
    add(Part::Widget, presentation.function.widgets.size(), EditorPage::Values, ModeInfo::Function);
    add(Part::Isosurface, presentation.isosurfaces.size(), EditorPage::Values, ModeInfo::Isosurfaces);
    add(Part::GradientPoint, presentation.function.gradientOpacity.size(), EditorPage::Gradients, ModeInfo::Function);
    add(Part::Region, presentation.function.regions.size(), EditorPage::Joint, ModeInfo::Function);
    return parts;
}

TransferPoint pointOf(const VolumeProperty& presentation, const Part& part) {
    const TransferFunction& function = presentation.function;
    switch (part.kind) {
        case Part::Point:
            return function.points()[part.index];
        case Part::Widget: {
            const TransferWidget& widget = function.widgets[part.index];
            return {(widget.values[1] + widget.values[2]) / 2, widget.colour, widget.opacityPerMm, widget.style,
                    widget.material};
        }
        case Part::Isosurface: {
            const Isosurface& surface = presentation.isosurfaces[part.index];
            return {surface.value, surface.colour, surface.opacity, surface.style};
        }
        case Part::GradientPoint:
            return {function.gradientOpacity[part.index].gradient, Colour(1),
                    function.gradientOpacity[part.index].factor};
        default: {
            const TransferRegion& region = function.regions[part.index];
            return {region.values.level, region.colour, region.opacityPerMm, region.style};
        }
    }
}

Part assign(VolumeProperty& presentation, Part part, const TransferPoint& point) {
    TransferFunction& function = presentation.function;
    const double shift = point.value - pointOf(presentation, part).value;
    if (part.kind == Part::Point) {
        part.index = function.replace(part.index, point);
    } else if (part.kind == Part::Widget) {
        TransferWidget& widget = function.widgets[part.index];
        for (double& value : widget.values) value += shift;
        widget.opacityPerMm = point.opacityPerMm;
        widget.material = point.material;
        paint(widget, point);
    } else if (part.kind == Part::Isosurface) {
        presentation.isosurfaces[part.index] = {point.value, point.colour, point.opacityPerMm, point.style};
    } else if (part.kind == Part::GradientPoint) {
        remove(presentation, part);
        std::vector<GradientPoint>& points = function.gradientOpacity;
        const GradientPoint moved{std::max(point.value, 0.0), point.opacityPerMm};
        const auto placed =
            points.insert(std::ranges::upper_bound(points, moved.gradient, {}, &GradientPoint::gradient), moved);
        part.index = placed - points.begin();
    } else {
        TransferRegion& region = function.regions[part.index];
        region.values.level = point.value;
        region.opacityPerMm = point.opacityPerMm;
        paint(region, point);
    }
    return part;
}

void remove(VolumeProperty& presentation, const Part& part) {
    const auto erase = [&](auto& items) { items.erase(items.begin() + static_cast<std::ptrdiff_t>(part.index)); };
    if (part.kind == Part::Point) presentation.function.remove(part.index);
    if (part.kind == Part::Widget) erase(presentation.function.widgets);
    if (part.kind == Part::Isosurface && presentation.isosurfaces.size() > 1) erase(presentation.isosurfaces);
    if (part.kind == Part::GradientPoint) erase(presentation.function.gradientOpacity);
    if (part.kind == Part::Region) erase(presentation.function.regions);
}

std::vector<Grip> gripsOf(const VolumeProperty& presentation, const Plot& plot, const std::optional<Part>& selected) {
    std::vector<Grip> grips;
    for (const Part& part : partsOf(presentation, plot.page)) {
        if (part == selected && part.kind == Part::Widget)
            addWidgetCorners(presentation.function.widgets[part.index], plot, part, grips);
        if (part == selected && part.kind == Part::Region)
            addRegionCorners(presentation.function.regions[part.index], plot, part, grips);
        grips.push_back(mainGripOf(presentation, plot, part));
    }
    addModeGrips(presentation, plot, grips);
    std::erase_if(grips, [&](const Grip& grip) {
        return grip.position.x < Plot::kLeft - 1 || grip.position.x > plot.right() + 1;
    });
    for (Grip& grip : grips) grip.position.y = std::clamp(grip.position.y, Plot::kTop, plot.bottom());
    return grips;
}

}  // namespace trivox
