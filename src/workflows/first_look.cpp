#include "workflows/first_look.h"

#include "io/presets/library.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/survey.h"

namespace trivox {
namespace {

bool hasThickVoxels(const Layer& layer) {
    const Vec3 spacingMm = layer.grid().spacingMm();
    return spacingMm[dominantAxis(spacingMm)] >= 2.4;
}

void shiftPreset(Layer& layer, double shift) {
    layer.volumeProperty.function = layer.volumeProperty.function.remapped(1, shift);
    layer.volumeProperty.markAsPreset();
}

void lookAtCt(Layer& layer) {
    using enum CtSurvey::Phase;
    const DisplaySet& displaySet = *layer.displaySet;
    const CtSurvey survey = surveyCt(displaySet, *layer.volume);
    // Each frame of a cine would have to be searched anew.
    const bool findsParts = layer.hidesTable = displaySet.frameCount == 1;
    const char* id = survey.phase == Enhanced && survey.part == CtSurvey::Part::Other ? "ct-abdomen" : "ct-bone";
    if (survey.phase == Arterial) id = findsParts ? "ct-angio-ghost" : "ct-angio";
    applyPreset(layer, *findBuiltInPreset(id));
    // Thick voxels average thin bone with what lies round it, and it would have holes.
    if (hasThickVoxels(layer) && std::string_view(id) == "ct-bone") shiftPreset(layer, -55);

    Window& window = layer.slicePresentation.window;
    const bool isStated = !displaySet.windowsOf(layer.frame).empty();
    // Within blood that is burnt out, neither a dissection nor a clot would show.
    if (survey.phase == Arterial && !layer.slicePresentation.curve && window.level > -200 &&
        window.high() < survey.bloodHu + 50) {
        window = Window::between(-150, std::ceil(survey.bloodHu * 1.35 / 50) * 50 + 50);
    } else if (!isStated && survey.part == CtSurvey::Part::Head) {
        window = survey.phase == Plain ? Window{80, 40} : Window{150, 50};
    }
}

void lookAtMr(Layer& layer) {
    const MrSurvey survey = surveyMr(*layer.displaySet, *layer.volume);
    if (survey.isAngiogram) return applyPreset(layer, *findBuiltInPreset("mr-vessels"));
    shiftPreset(layer, std::max(survey.noiseCeiling - layer.volumeProperty.function.points().front().value, 0.0));
}

}  // namespace

LayerSet withFirstLook(LayerSet layerSet) {
    Layer& layer = layerSet.base;
    const DisplaySet& displaySet = *layer.displaySet;
    if (!canReformat(displaySet) || displaySet.isColour || !displaySet.hasSpacing || isEmission(displaySet))
        return layerSet;
    if (looksLikeCt(displaySet, *layer.volume)) {
        lookAtCt(layer);
    } else if (displaySet.hasOrientation && (displaySet.modality.empty() || displaySet.modality == "MR")) {
        lookAtMr(layer);
    } else {
        return layerSet;
    }
    // Their steps would cross-hatch every slanted surface.
    if (hasThickVoxels(layer) && layer.displaySet->frameCount == 1)
        layer.volumeProperty.sampling.gradient = GradientMethod::Gaussian;
    layer.isFramedByContent = true;
    return layerSet;
}

}  // namespace trivox
