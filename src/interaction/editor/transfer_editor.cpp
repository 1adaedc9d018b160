#include "interaction/editor/transfer_editor.h"

#include <fmt/core.h>

#include <utility>

#include "core/text.h"
#include "interaction/editor/drawing.h"
#include "interaction/edits/property_edits.h"
#include "scene/presentation/defaults.h"

namespace trivox {
namespace {

constexpr double kPointGrabRadius = 8;
/// The pointer marks the voxels within this many pixels of it.
constexpr double kHoverRadius = 4;

/// The values at which something can be edited.
std::vector<double> landmarksOf(const VolumeProperty& presentation) {
    std::vector<double> values =
        presentation.info().uses(ModeInfo::Function) ? presentation.function.knots() : std::vector<double>{};
    const auto add = [&](const Window& range) { values.insert(values.end(), {range.low(), range.high()}); };
    if (presentation.info().isProjection()) add(presentation.projectionWindow);
    if (presentation.mode == RenderMode::Band) add(presentation.band.opaque);
    if (presentation.info().uses(ModeInfo::Threshold)) values.push_back(presentation.threshold);
    for (const Part& part : partsOf(presentation, EditorPage::Values))
        values.push_back(pointOf(presentation, part).value);
    for (const Part& part : partsOf(presentation, EditorPage::Joint))
        add(presentation.function.regions[part.index].values);
    return values;
}

}  // namespace

EditorPage TransferEditor::page() const {
    return !document_.scene().isEmpty() && presentation().info().uses(ModeInfo::Function) ? page_ : EditorPage::Values;
}

void TransferEditor::turnTo(EditorPage page) {
    page_ = page;
    range_ = fittingRange();
}

// One sample serves all frames of a series, so that playing them stays quick.
const GradientSample& TransferEditor::gradients() const {
    if (sampledSeries_.lock() != layer().displaySet) {
        sampledSeries_ = layer().displaySet;
        gradients_ = GradientSample::of(*layer().volume);
        gradientLayers_ = {};
    }
    return gradients_;
}

Plot TransferEditor::plot() const {
    if (page() == EditorPage::Values) return {page(), size_, range_};
    const double steepest = gradients().topGradient * gradientZoom_;
    return page() == EditorPage::Joint ? Plot{page(), size_, range_, steepest}
                                       : Plot{page(), size_, Window::between(0, steepest)};
}

Window TransferEditor::fittingRange() const {
    const Histogram& histogram = layer().volume->histogram();
    const Window robust = robustRange(histogram);
    std::vector<double> values = landmarksOf(presentation());
    std::ranges::sort(values);
    if (presentation().info().uses(ModeInfo::Function) && presentation().function.regions.empty()) {
        // Other programs' presets are pinned to the ends of the scale, far from where anything happens.
        const auto isClear = [&](double value) { return presentation().function.at(value).opacityPerMm == 0; };
        while (values.size() > 2 && isClear(values[0]) && isClear(values[1])) values.erase(values.begin());
        while (values.size() > 3 && values.back() - values.end()[-2] > 3 * (values.end()[-2] - values[0]))
            values.pop_back();
    }
    if (page() == EditorPage::Joint || presentation().mode == RenderMode::Iso ||
        presentation().mode == RenderMode::Band || values.size() < 2)
        values.insert(values.end(), {robust.low(), robust.high()});
    auto [low, high] = std::ranges::minmax(values);
    // Other programs' presets reach far past any voxel.
    if (low < histogram.maximum() && high > histogram.minimum()) {
        low = std::max(low, histogram.minimum() - robust.width / 2);
        high = std::min(high, histogram.maximum() + robust.width);
    }
    const double margin = std::max(0.14 * (high - low), 0.02 * (histogram.maximum() - histogram.minimum()));
    return Window::between(low - (page() == EditorPage::Joint ? 0.5 : 1.5) * margin, high + 0.5 * margin);
}

void TransferEditor::toggleFit() {
    const Histogram& histogram = layer().volume->histogram();
    range_ = range_ == fittingRange() ? Window::between(histogram.minimum(), histogram.maximum()) : fittingRange();
    gradientZoom_ = 1;
}

void TransferEditor::follow() {
    if (document_.scene().isEmpty()) return;
    const std::vector<TransferWidget>& widgets = presentation().function.widgets;
    const bool hasNewWidget = std::exchange(followedWidgetCount_, widgets.size()) < widgets.size();
    const std::tuple shown(layer().presetName, presentation().mode, document_.scene().volumeInUse());
    if (std::exchange(followedProperty_, shown) != shown || followedSeries_.lock() != layer().displaySet) {
        followedSeries_ = layer().displaySet;
        range_ = fittingRange();
        const std::vector<Part> parts = partsOf(presentation(), page());
        selected_ = parts.empty() ? std::nullopt : std::optional(parts[std::min<std::size_t>(1, parts.size() - 1)]);
    } else if (hasNewWidget) {
        selected_ = Part{Part::Widget, widgets.size() - 1};
        if (!range_.contains(widgets.back().values[0]) || !range_.contains(widgets.back().values[3]))
            range_ = fittingRange();
    }
}

std::optional<Part> TransferEditor::selection() const {
    return selected_ && !document_.scene().isEmpty() &&
                   std::ranges::count(partsOf(presentation(), page()), *selected_) > 0
               ? selected_
               : std::nullopt;
}

std::optional<TransferPoint> TransferEditor::selectedPoint() const {
    const auto part = selection();
    return part ? std::optional(pointOf(presentation(), *part)) : std::nullopt;
}

void TransferEditor::selectNext(int direction) {
    const std::vector<Part> parts = partsOf(presentation(), page());
    const auto index = std::ranges::find(parts, selected_.value_or(Part{})) - parts.begin();
    if (!parts.empty()) selected_ = parts[(index + direction + std::ssize(parts)) % std::ssize(parts)];
}

void TransferEditor::edit(const std::string& label, const std::function<void(VolumeProperty&)>& change) {
    document_.apply(label, [&](Scene& scene) { change(scene.volumeLayer().volumeProperty); });
}

void TransferEditor::changeSelected(const std::function<void(TransferPoint&)>& change) {
    const auto part = selection();
    if (!part) return;
    edit("Edit point", [&](VolumeProperty& edited) {
        TransferPoint point = pointOf(edited, *part);
        change(point);
        selected_ = assign(edited, *part, point);
    });
}

void TransferEditor::nudgeSelected(const Vec2& direction) {
    const Plot shown = plot();
    changeSelected([&](TransferPoint& point) {
        if (direction.x != 0) point.value = shown.roundNumbersAt({shown.xOf(point.value) + 3 * direction.x, 0}).x;
        const double root = std::clamp(std::sqrt(point.opacityPerMm) - 0.025 * direction.y, 0.0, 1.0);
        if (direction.y != 0) point.opacityPerMm = roundedToDigits(root * root, 1, 5);
    });
}

void TransferEditor::addBesideSelected() {
    const Plot shown = plot();
    const auto point = shown.page == EditorPage::Joint ? std::nullopt : selectedPoint();
    addAt(point ? shown.positionOf(point->value, point->opacityPerMm) + Vec2(2 * kPointGrabRadius, 0)
                : Vec2(Plot::kLeft + shown.right(), Plot::kTop + shown.bottom()) / 2.0);
}

void TransferEditor::removeSelected() {
    const auto part = selection();
    if (!part) return;
    edit("Delete point", [&](VolumeProperty& edited) { remove(edited, *part); });
    if (!selection() && part->index > 0) selected_ = Part{part->kind, part->index - 1};
}

bool TransferEditor::canAdd(Shape shape) const {
    if (shape == Shape::Isosurface)
        return presentation().info().uses(ModeInfo::Isosurfaces) && presentation().isosurfaces.size() < kMaxIsosurfaces;
    const bool isWidget = shape == Shape::Trapezoid || shape == Shape::Tent;
    return presentation().info().uses(ModeInfo::Function) &&
           (isWidget ? presentation().function.widgets.size() < kMaxWidgets
                     : presentation().function.regions.size() < kMaxRegions);
}

void TransferEditor::add(Shape shape) {
    if (!canAdd(shape)) return;
    const bool isRegion = shape == Shape::Box || shape == Shape::Triangle;
    page_ = isRegion ? EditorPage::Joint : EditorPage::Values;
    const Plot shown = plot();
    const auto at = [&](double across, double up = 0) {
        return shown.roundNumbersAt({Plot::kLeft + across * shown.width(), std::lerp(shown.bottom(), Plot::kTop, up)});
    };
    document_.apply("Add shape", [&](Scene& scene) {
        TransferFunction& function = scene.volumeLayer().volumeProperty.function;
        const Colour colour = paletteColour(function.widgets.size() + function.regions.size());
        if (shape == Shape::Isosurface) {
            addIsosurface(scene.volumeLayer());
            selected_ = Part{Part::Isosurface, scene.volumeLayer().volumeProperty.isosurfaces.size() - 1};
        } else if (isRegion) {
            selected_ = Part{Part::Region, function.regions.size()};
            function.regions.push_back({Window::between(at(0.4).x, at(0.6).x),
                                        Window::between(at(0, 0.15).y, at(0, 0.7).y), colour, 0.3, Style::Lit,
                                        shape == Shape::Triangle});
        } else {
            const double half = shape == Shape::Tent ? 0 : 0.05;
            function.widgets.push_back({{at(0.4).x, at(0.5 - half).x, at(0.5 + half).x, at(0.6).x}, colour});
        }
    });
    if (const auto added = selectedPoint(); added && !range_.contains(added->value)) range_ = fittingRange();
}

void TransferEditor::shiftAndWiden(double shift, double factor) {
    edit("Shift curve", [&](VolumeProperty& edited) {
        edited.function = edited.function.shiftedAndWidened(shift * range_.width, factor);
    });
}

std::optional<Grip> TransferEditor::gripAt(const Vec2& position) const {
    std::optional<Grip> nearest;
    double nearestDistance = kPointGrabRadius;
    for (const Grip& grip : gripsOf(presentation(), plot(), selection())) {
        const double distance = glm::length(grip.position - position);
        if (distance > nearestDistance) continue;
        nearest = grip;
        nearestDistance = distance;
    }
    return nearest;
}

void TransferEditor::press(const PointerEvent& event) {
    if (document_.scene().isEmpty() || drag_) return;
    leave();
    const Vec2 start = event.position;
    const Plot shown = plot();
    const bool canShift = shown.page != EditorPage::Gradients && presentation().info().uses(ModeInfo::Function);
    if (event.button == Button::Right) {
        if (const auto grip = gripAt(start); grip && grip->part) {
            selected_ = grip->part;
            removeSelected();
        }
    } else if (event.button == Button::Middle || start.y > shown.stripBottom()) {
        drag_ = [this, start, shown, level = range_.level](const Vec2& p) {
            range_.level = level - (p.x - start.x) / shown.width() * range_.width;
        };
    } else if (canShift && (event.hasControl || event.hasShift || start.y > shown.stripTop())) {
        document_.beginGesture();
        drag_ = [this, start, shown, original = presentation().function, widens = event.hasControl](const Vec2& p) {
            edit("Shift curve", [&](VolumeProperty& edited) {
                edited.function = original.shiftedAndWidened(shown.acrossAt(p.x) - shown.acrossAt(start.x),
                                                             widens ? std::exp2((start.y - p.y) / 80) : 1);
            });
        };
    } else if (gripAt(start) || start.x >= Plot::kLeft) {
        beginDrag(start);
    }
}

void TransferEditor::addAt(const Vec2& position) {
    const Plot shown = plot();
    const Vec2 numbers = shown.roundNumbersAt(position);
    const bool usesFunction = presentation().info().uses(ModeInfo::Function);
    edit("Add point", [&](VolumeProperty& edited) {
        TransferFunction& function = edited.function;
        if (shown.page == EditorPage::Joint && canAdd(Shape::Box)) {
            // Its lower right corner is under the pointer, so the drag goes on to draw the box.
            const Vec2 far = shown.roundNumbersAt(position - 14.0);
            selected_ = Part{Part::Region, function.regions.size()};
            function.regions.push_back({Window::between(far.x, numbers.x), Window::between(numbers.y, far.y),
                                        paletteColour(function.widgets.size() + function.regions.size())});
        } else if (shown.page == EditorPage::Gradients) {
            // The first click makes a ramp from even tissue up to it.
            if (function.gradientOpacity.empty()) function.gradientOpacity = {{0, 0}};
            function.gradientOpacity.push_back({});
            selected_ =
                assign(edited, {Part::GradientPoint, function.gradientOpacity.size() - 1}, {numbers.x, {}, numbers.y});
        } else if (shown.page == EditorPage::Values && usesFunction) {
            const TransferPoint under = function.curveAt(numbers.x);
            selected_ = Part{Part::Point, function.add({numbers.x, under.colour, numbers.y, under.style})};
        } else if (shown.page == EditorPage::Values && canAdd(Shape::Isosurface)) {
            selected_ = Part{Part::Isosurface, edited.isosurfaces.size()};
            edited.isosurfaces.push_back({numbers.x, paletteColour(edited.isosurfaces.size() - 1), numbers.y});
        }
    });
}

void TransferEditor::beginDrag(const Vec2& position) {
    document_.beginGesture();
    drag_ = [](const Vec2&) {};
    const Plot shown = plot();
    if (!gripAt(position)) addAt(position);
    const auto grip = gripAt(glm::clamp(position, {Plot::kLeft, Plot::kTop}, {shown.right(), shown.bottom()}));
    if (!grip) return;
    selected_ = grip->part;
    drag_ = [this, shown, grip = *grip, position, original = presentation(), hasMoved = false](const Vec2& p) mutable {
        // A click that only selects must not round a typed value.
        hasMoved = hasMoved || glm::length(p - position) >= 3;
        if (!hasMoved) return;
        edit("Edit point", [&](VolumeProperty& edited) {
            edited = original;
            selected_ = grip.move(edited, shown.roundNumbersAt(p + grip.position - position));
        });
    };
}

void TransferEditor::move(const PointerEvent& event) {
    drag_ ? drag_(event.position) : highlight(voxelsAt(event.position));
}

void TransferEditor::release() {
    if (drag_) document_.endGesture();
    drag_ = nullptr;
}

void TransferEditor::cancel() {
    if (drag_) document_.cancelGesture();
    drag_ = nullptr;
}

void TransferEditor::leave() {
    highlight(std::nullopt);
}

void TransferEditor::highlight(const std::optional<Highlight>& voxels) {
    document_.apply("Highlight", [&](Scene& scene) { scene.display.highlight = voxels; });
}

std::optional<Highlight> TransferEditor::voxelsAt(const Vec2& position) const {
    const auto grip = gripAt(position);
    const auto part = grip ? grip->part : std::nullopt;
    if (part && part->kind == Part::Widget) {
        const std::array<double, 4>& values = presentation().function.widgets[part->index].values;
        return Highlight{Window::between(values[0], values[3])};
    }
    if (part && part->kind == Part::Region) {
        return Highlight{presentation().function.regions[part->index].values,
                         presentation().function.regions[part->index].gradients};
    }
    const Plot shown = plot();
    if (!shown.contains(position)) return std::nullopt;
    const double radius = shown.page == EditorPage::Joint ? 2.5 * kHoverRadius : kHoverRadius;
    const Window across = Window::between(shown.acrossAt(position.x - radius), shown.acrossAt(position.x + radius));
    if (shown.page == EditorPage::Values)
        return Highlight{{std::max(across.width, layer().volume->histogram().binWidth()), across.level}};
    if (shown.page == EditorPage::Gradients) return Highlight{{1e60, 0}, across};
    return Highlight{across, Window::between(shown.upAt(position.y + radius), shown.upAt(position.y - radius))};
}

void TransferEditor::zoom(const Vec2& position, int notches) {
    if (page() == EditorPage::Gradients || (page() == EditorPage::Joint && position.x < Plot::kLeft)) {
        gradientZoom_ = std::clamp(gradientZoom_ * std::pow(1.2, notches), 0.01, 10.0);
        return;
    }
    const double pivot = plot().acrossAt(position.x);
    const double wholeWidth = fittingRange().width;
    const double factor =
        std::clamp(range_.width * std::pow(1.2, notches), 1e-3 * wholeWidth, 1e3 * wholeWidth) / range_.width;
    range_ = {range_.width * factor, pivot + (range_.level - pivot) * factor};
}

std::string TransferEditor::statistics() const {
    const Histogram& histogram = layer().volume->histogram();
    const auto text = [](double number) { return formatNumber(number, 3); };
    const std::optional<Highlight>& marked = document_.scene().display.highlight;
    if (!marked) {
        return fmt::format("{} to {}   mean {}   SD {}   median {}", text(histogram.minimum()),
                           text(histogram.maximum()), text(histogram.mean()), text(histogram.standardDeviation()),
                           text(histogram.percentile(0.5)));
    }
    const auto spanOf = [&](const Window& range) { return text(range.low()) + " to " + text(range.high()); };
    const std::string values(trimmed(spanOf(marked->values) + " " + layer().displaySet->unitsOf(layer().frame)));
    if (marked->gradients)
        return (page() == EditorPage::Joint ? values + ", gradient " : "Gradient ") + spanOf(*marked->gradients);
    const double share =
        histogram.countBetween(marked->values.low(), marked->values.high()) / static_cast<double>(histogram.total());
    return fmt::format("{}: {}% of the voxels", values, formatNumber(100 * share, 2));
}

TransferEditor::State TransferEditor::state() const {
    if (document_.scene().isEmpty()) return {};
    return {layer().volume.get(), presentation(), plot(), selection(), document_.scene().display.highlight,
            isLogarithmic};
}

Overlay TransferEditor::draw() const {
    const Plot shown = plot();
    Overlay overlay;
    drawBackground(shown, overlay);
    if (document_.scene().isEmpty()) return overlay;
    if (shown.page == EditorPage::Values) {
        drawCounts(shown, columnCounts(shown, layer().volume->histogram()), isLogarithmic, overlay);
    } else {
        overlay.push_back(gradientLayers_.of({shown, isLogarithmic}, [&] {
            if (shown.page == EditorPage::Joint) return Overlay{jointPicture(shown, gradients_, isLogarithmic)};
            Overlay counts;
            drawCounts(shown, columnCounts(shown, gradients_), isLogarithmic, counts);
            return counts;
        })[0]);
    }
    if (const auto& marked = document_.scene().display.highlight) {
        const Window across =
            shown.page == EditorPage::Gradients ? marked->gradients.value_or(Window{}) : marked->values;
        const Window up = shown.page == EditorPage::Joint ? marked->gradients.value_or(Window{}) : Window{};
        const auto inside = [&](const Vec2& p) {
            return glm::clamp(p, {Plot::kLeft, Plot::kTop}, {shown.right(), shown.bottom()});
        };
        overlay.emplace_back(rectangle(inside(shown.positionOf(across.low(), up.low())),
                                       inside(shown.positionOf(across.high(), up.high())), kHighlightColour, 0.35));
    }
    drawAxes(shown, layer().displaySet->unitsOf(layer().frame), overlay);
    drawProperty(shown, presentation(), overlay);
    drawGrips(gripsOf(presentation(), shown, selection()), selection(), overlay);
    drawFooter(shown, statistics(), overlay);
    return overlay;
}

}  // namespace trivox
