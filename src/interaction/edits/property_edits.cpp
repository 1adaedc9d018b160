#include "interaction/edits/property_edits.h"

#include <algorithm>

#include "analysis/statistics.h"
#include "analysis/tissues.h"
#include "core/text.h"
#include "scene/presentation/defaults.h"

namespace trivox {

Colour paletteColour(std::size_t index) {
    static const std::array<Colour, 6> colours{{{0.92, 0.36, 0.28},
                                                {0.38, 0.68, 0.95},
                                                {0.96, 0.82, 0.36},
                                                {0.45, 0.8, 0.5},
                                                {0.78, 0.55, 0.92},
                                                {0.95, 0.62, 0.35}}};
    return colours[index % colours.size()];
}

void useFunction(Layer& layer) {
    if (!layer.volumeProperty.info().uses(ModeInfo::Function)) chooseMode(layer, RenderMode::Dvr);
}

void markTissue(Layer& layer, const std::vector<PatientPoint>& path, const Vec3& planeNormal, bool hides) {
    const Volume& source = *layer.volume;
    const double radiusMm = 2.5 * source.geometry().grid().smallestSpacingMm();
    auto widget = widgetFor(valuesAlong(source, path, planeNormal, radiusMm), robustRange(source.histogram()));
    std::vector<TransferWidget>& widgets = layer.volumeProperty.function.widgets;
    if (!widget || widgets.size() == kMaxWidgets) return;
    widget->hides = hides;
    widget->colour = paletteColour(std::ranges::count(widgets, false, &TransferWidget::hides));
    widgets.push_back(*widget);
    useFunction(layer);
}

bool fitPropertyTo(Layer& layer, const PatientPoint& point) {
    constexpr double kSoftTissueHu = 40;
    const Histogram& histogram = layer.volume->histogram();
    std::vector<double> values;
    ballOf(layer.volume->geometry(), point, 1.5 * layer.grid().meanSpacingMm()).forEachVoxel([&](const Index3& voxel) {
        if (const double value = layer.volume->valueAt(voxel); std::isfinite(value)) values.push_back(value);
    });
    std::ranges::sort(values);
    const double soft =
        looksLikeCt(*layer.displaySet, *layer.volume) ? kSoftTissueHu : histogram.foregroundPercentile(0.5);
    const double contrast = values.empty() ? 0 : values[values.size() / 2] - soft;
    if (contrast < 0.02 * robustRange(histogram).width) return false;
    const auto at = [&](double share) { return roundedToDigits(soft + share * contrast, contrast, 3); };
    // The wall lies half way up, and whatever is much brighter than the lumen is calcium or metal.
    layer.volumeProperty.function = TransferFunction({{at(0.35), {0.5, 0.05, 0.04}, 0},
                                                      {at(0.55), {0.8, 0.15, 0.1}, 0.3},
                                                      {at(1.05), {0.95, 0.42, 0.3}, 0.7},
                                                      {at(1.5), {1, 0.97, 0.89}, 0.9}});
    layer.presetName = "Fitted";
    layer.volumeProperty.markAsPreset();
    const RenderMode mode = layer.volumeProperty.mode;
    chooseMode(layer, RenderMode::Mip);
    layer.volumeProperty.projectionWindow = Window::between(at(0), at(1.5));
    chooseMode(layer, mode);
    if (mode != RenderMode::Mip) useFunction(layer);
    return true;
}

void applyProposedFunction(Layer& layer) {
    const bool isCt = looksLikeCt(*layer.displaySet, *layer.volume);
    layer.volumeProperty.function = proposeFunction(layer.volume->histogram(), isCt);
    layer.volumeProperty.opacityUnitMm = resolvedFor({.scale = Preset::Scale::Relative}, layer).opacityUnitMm;
    layer.volumeProperty.density = 1;
    layer.presetName = "Proposed";
    layer.volumeProperty.markAsPreset();
    useFunction(layer);
}

void addIsosurface(Layer& layer) {
    std::vector<Isosurface>& surfaces = layer.volumeProperty.isosurfaces;
    if (surfaces.size() == kMaxIsosurfaces) return;
    const Window range = robustRange(layer.volume->histogram());
    double lowest = range.high();
    for (const Isosurface& surface : surfaces) lowest = std::min(lowest, surface.value);
    const double background = looksLikeCt(*layer.displaySet, *layer.volume) ? -1000 : range.low();
    const Colour colour = surfaces.size() == 1 ? Colour(0.95, 0.68, 0.55) : paletteColour(surfaces.size() + 5);
    surfaces.push_back({roundedToDigits((background + lowest) / 2, range.width, 3), colour, 0.2});
}

void switchLens(Layer& layer, const PatientPoint& centre, bool isOn) {
    layer.lens.isOn = isOn;
    if (layer.lens.radiusMm > 0) return;
    layer.lens.centre = centre;
    layer.lens.radiusMm = roundedToDigits(layer.grid().radiusMm() / 4, layer.grid().radiusMm(), 3);
}

void showInLens(Layer& layer, RenderMode mode) {
    Layer inner = layer;
    chooseMode(inner, mode);
    layer.lens.presentation = inner.volumeProperty;
    layer.lens.propertyName = inner.volumeProperty.info().label;
}

void showInLens(Layer& layer, const Preset& preset) {
    Layer inner = layer;
    applyPreset(inner, preset);
    layer.lens.presentation = inner.volumeProperty;
    layer.lens.propertyName = preset.name;
}

void swapWithLens(Layer& layer) {
    if (!layer.lens.presentation) return;
    layer.lens.presentation->takeQualityOf(layer.volumeProperty);
    std::swap(layer.volumeProperty, *layer.lens.presentation);
    std::swap(layer.presetName, layer.lens.propertyName);
}

}  // namespace trivox
