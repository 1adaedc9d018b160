#include "scene/presentation/preset.h"

#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"

namespace trivox {
namespace {

constexpr const char* kEditedMark = " (edited)";

/// The values that the preset's 0 and 1 stand for.
Window rangeOf(const Preset& preset, const Layer& layer) {
    if (preset.scale == Preset::Scale::Absolute) return {};
    if (preset.scale == Preset::Scale::Window) return layer.slicePresentation.window;
    const Histogram& histogram = layer.volume->histogram();
    const double low = histogram.percentile(preset.percentiles[0] / 100);
    const double high = histogram.foregroundPercentile(preset.percentiles[1] / 100);
    return high > low ? Window::between(low, high) : robustRange(histogram);
}

/// Opacities that suit a body would leave a molecule invisible, so a relative preset is relative in size too.
double sizeFactorOf(const Preset& preset, const Layer& layer) {
    const double bodies = layer.grid().radiusMm() / 150;
    const bool isOtherScale = preset.scale == Preset::Scale::Relative && (bodies < 0.05 || bodies > 20);
    return isOtherScale ? std::pow(10, std::floor(std::log10(bodies))) : 1;
}

void remap(Preset& preset, double scale, double offset) {
    preset.function = preset.function.remapped(scale, offset);
    if (preset.window) preset.window = preset.window->remapped(scale, offset);
    if (preset.threshold) preset.threshold = *preset.threshold * scale + offset;
    if (preset.band) preset.band = {preset.band->opaque.remapped(scale, offset), preset.band->floor * scale + offset};
    for (Isosurface& surface : preset.isosurfaces) surface.value = surface.value * scale + offset;
}

}  // namespace

Preset resolvedFor(const Preset& preset, const Layer& layer) {
    Preset resolved = preset;
    const Window range = rangeOf(preset, layer);
    remap(resolved, range.width, range.low());

    resolved.opacityUnitMm =
        preset.isOpacityPerVoxel ? layer.grid().meanSpacingMm() : preset.opacityUnitMm * sizeFactorOf(preset, layer);
    resolved.scale = Preset::Scale::Absolute;
    resolved.isOpacityPerVoxel = false;
    return resolved;
}

void applyPreset(Layer& layer, const Preset& preset) {
    const Preset resolved = resolvedFor(preset, layer);
    chooseMode(layer, resolved.mode);
    layer.presetName = resolved.name;
    VolumeProperty& presentation = layer.volumeProperty;
    presentation.function = resolved.function;
    presentation.markAsPreset();
    presentation.opacityUnitMm = resolved.opacityUnitMm;
    presentation.lighting = resolved.lighting;
    if (presentation.isCinematic()) presentation.rig = resolved.rig;
    presentation.density = resolved.density;
    presentation.tint = resolved.tint;
    presentation.anatomy = resolved.anatomy;
    presentation.midaBlend = resolved.midaBlend;
    if (presentation.info().isProjection()) presentation.isProjectionInverted = resolved.isInverted;
    presentation.projectionWindow = resolved.window.value_or(presentation.projectionWindow);
    presentation.threshold = resolved.threshold.value_or(presentation.threshold);
    presentation.band = resolved.band.value_or(presentation.band);
    if (!resolved.isosurfaces.empty()) presentation.isosurfaces = resolved.isosurfaces;
}

std::string presetLabelOf(const Layer& layer) {
    return layer.presetName +
           (layer.volumeProperty.hasEditedFunction() && !layer.presetName.ends_with(kEditedMark) ? kEditedMark : "");
}

bool hasOwnFunction(const Layer& layer) {
    // A saved scene has the mark in its name.
    return layer.volumeProperty.hasEditedFunction() || layer.presetName.ends_with(kEditedMark);
}

bool suits(const Preset& preset, const Layer& layer) {
    if (preset.modality.empty() || preset.modality == layer.displaySet->modality) return true;
    if (looksLikeCt(*layer.displaySet, *layer.volume)) return preset.modality == "CT";
    return preset.modality == (isEmission(*layer.displaySet) ? "PT" : "MR");
}

Preset presetOf(const Layer& layer, const std::string& name, Preset::Scale scale) {
    const VolumeProperty& presentation = layer.volumeProperty;
    Preset preset{.name = name,
                  .modality = layer.displaySet->modality,
                  .scale = scale,
                  .function = presentation.function,
                  .mode = presentation.mode == RenderMode::Custom ? RenderMode::Dvr : presentation.mode,
                  .lighting = presentation.lighting,
                  .density = presentation.density,
                  .tint = presentation.tint,
                  .midaBlend = presentation.midaBlend,
                  .isInverted = presentation.isNegative(),
                  .anatomy = presentation.anatomy};
    preset.opacityUnitMm = presentation.opacityUnitMm / sizeFactorOf(preset, layer);
    if (presentation.isCinematic()) preset.rig = presentation.rig;
    const ModeInfo& mode = infoOf(preset.mode);
    if (mode.uses(ModeInfo::Window)) preset.window = presentation.projectionWindow;
    if (mode.uses(ModeInfo::Threshold)) preset.threshold = presentation.threshold;
    if (mode.uses(ModeInfo::Isosurfaces)) preset.isosurfaces = presentation.isosurfaces;
    if (mode.mode == RenderMode::Band) preset.band = presentation.band;
    const Window range = rangeOf(preset, layer);
    remap(preset, 1 / range.width, -range.low() / range.width);
    return preset;
}

}  // namespace trivox
