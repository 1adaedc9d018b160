#include "workflows/templates.h"

#include "io/scenes/scene_file.h"
#include "scene/defaults.h"
#include "scene/document.h"
#include "scene/layers.h"
#include "scene/layout.h"
#include "workflows/scenes.h"

namespace trivox {
namespace {

/// From the space of one volume to that of another.
Affine<PatientPoint, PatientPoint> stretchBetween(const Grid& from, const Grid& to) {
    const double scale = to.radiusMm() / from.radiusMm();
    return {Mat3(scale), to.centre().vec() - from.centre().vec() * scale};
}

void takeLook(const Layer& model, Layer& layer) {
    const Layer own = layer;
    std::tie(layer.sliceLook, layer.volumeLook, layer.presetName, layer.idleWindows) =
        std::tie(model.sliceLook, model.volumeLook, model.presetName, model.idleWindows);
    VolumeLook& look = layer.volumeLook;
    look.stepMm *= defaultStepMm(layer.grid()) / defaultStepMm(model.grid());
    // What is bound to a PET's values follows the patient's own dose and weight.
    if (isEmission(*layer.displaySet)) {
        const VolumeLook& kept = own.volumeLook;
        std::tie(layer.sliceLook.window, layer.presetName, layer.idleWindows) =
            std::tie(own.sliceLook.window, own.presetName, own.idleWindows);
        std::tie(look.projectionWindow, look.function, look.threshold, look.band, look.isosurfaces) =
            std::tie(kept.projectionWindow, kept.function, kept.threshold, kept.band, kept.isosurfaces);
    }
    const auto stretch = stretchBetween(model.grid(), layer.grid());
    layer.clipping = model.clipping;
    for (ClipPlane& clip : layer.clipping.planes) clip.plane.point = stretch(clip.plane.point);
    layer.lens = model.lens;
    layer.lens.centre = stretch(model.lens.centre);
    layer.lens.radiusMm *= stretch.linear[0][0];
}

void takeViews(const Scene& model, Scene& scene) {
    const auto stretch = stretchBetween(model.layerOf(0).grid(), scene.layerOf(0).grid());
    scene.crosshair = stretch(model.crosshair);
    const bool keepsOwnPlanes = isOnAcquiredSlices(model);
    for (std::size_t index = 0; index < kMainSlices; ++index) {
        SliceView& view = *scene.views[index].slice();
        const SliceAxes own = view.axes;
        view = *model.views[index].slice();
        view.panMm = stretch.linear * view.panMm;
        if (keepsOwnPlanes) view.axes = own;
    }
    VolumeView& view = *scene.views[kMainSlices].volume() = *model.views[kMainSlices].volume();
    view.camera =
        view.camera.movedBy(stretchBetween(model.layerOf(kMainSlices).grid(), scene.layerOf(kMainSlices).grid()));
    view.beforeFlight.reset();
    scene.display = model.display;
    scene.comparedPlane = model.comparedPlane;
    if (model.layout > Layout::Single || std::max(model.activeView, model.featuredView) > kMainSlices) return;
    std::tie(scene.layout, scene.activeView, scene.featuredView, scene.isMaximised) =
        std::tie(model.layout, model.activeView, model.featuredView, model.isMaximised);
}

}  // namespace

SceneTemplate::SceneTemplate(const Path& path, Job& job) : path_(path) {
    const StoredScene stored = readStoredScene(path);
    picture_ = stored.picture();
    model_ = stored.restoreWithoutData(job);
}

std::vector<std::string> SceneTemplate::applyTo(Scene& scene) const {
    const std::string& modality = scene.layerOf(0).displaySet->modality;
    const std::string& wanted = model_.layerOf(0).displaySet->modality;
    if (!modality.empty() && !wanted.empty() && modality != wanted)
        throw FileError(path_, "it was made for " + wanted + ", and this series is " + modality,
                        "Choose another template, or another series with --series.");
    perform(
        [&](Scene& s) {
            for (const std::size_t view : {std::size_t{0}, kMainSlices}) {
                if (isEmission(*model_.layerOf(view).displaySet) == isEmission(*s.layerOf(view).displaySet))
                    takeLook(model_.layerOf(view), s.layerOf(view));
            }
            for (Layer& layer : s.layers) {
                const auto same = std::ranges::find_if(model_.layers, [&](const Layer& l) {
                    return l.fusion.onto && l.displaySet->modality == layer.displaySet->modality;
                });
                if (!layer.fusion.onto || same == model_.layers.end()) continue;
                const DisplaySetPtr onto = layer.fusion.onto;
                layer.fusion = same->fusion;
                layer.fusion.onto = onto;
            }
            takeViews(model_, s);
        },
        scene);
    if (!scene.layerOf(0).displaySet->units.empty()) return {};
    return {
        "The series has no units, so the template's windows and colours fit only if its values are on the same scale."};
}

}  // namespace trivox
