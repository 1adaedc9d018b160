#include "scene/model/suv.h"
#include "scene/model/series.h"

namespace trivox {

bool isEmission(const DisplaySet& displaySet) {
    return displaySet.modality == "PT" || displaySet.modality == "NM";
}

std::optional<double> suvFactorOf(const LoadedSeries& layer) {
    if (layer.displaySet->unitsOf(layer.frame) != layer.displaySet->units) return std::nullopt;
    if (!layer.typedWeightKg || !layer.displaySet->suvInputs) return layer.displaySet->suvBwFactor;
    const auto outcome = layer.displaySet->suvInputs->factorFor(layer.typedWeightKg);
    return std::holds_alternative<double>(outcome) ? std::optional(std::get<double>(outcome)) : std::nullopt;
}

double shownScaleOf(const LoadedSeries& layer) {
    return suvFactorOf(layer).value_or(1);
}

std::string shownUnitsOf(const LoadedSeries& layer) {
    return suvFactorOf(layer) ? "SUV" : layer.displaySet->unitsOf(layer.frame);
}

void setTypedWeight(Scene& scene, const DisplaySetPtr& displaySet, const std::optional<double>& kg) {
    if (!holdsSeries(scene, displaySet)) return;
    const auto before = suvFactorOf(seriesOf(scene, displaySet));
    changeSeries(scene, displaySet, [&](LoadedSeries& series) { series.typedWeightKg = kg; });
    forEachLayer(scene, [&](Layer& layer) {
        if (layer.displaySet != displaySet) return;
        if (!before) return showSuvUpTo(layer, kUsualTopSuv);
        const double scale = *before / suvFactorOf(layer).value_or(*before);
        for (Window* window : {&layer.slicePresentation.window, &layer.volumeProperty.projectionWindow})
            *window = window->remapped(scale, 0);
        for (auto& [mode, window] : layer.idleWindows) window = window.remapped(scale, 0);
    });
}

void showSuvUpTo(Layer& layer, double suv) {
    const auto factor = suvFactorOf(layer);
    if (!factor) return;
    layer.slicePresentation.window = layer.volumeProperty.projectionWindow = Window::between(0, suv / *factor);
    layer.slicePresentation.curve = nullptr;
}

}  // namespace trivox
