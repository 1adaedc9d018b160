#include "workflows/templates.h"

#include "io/scenes/scene_file.h"
#include "scene/layout/arrangements.h"
#include "scene/layout/positions.h"
#include "scene/model/document.h"
#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/framing.h"
#include "workflows/scenes.h"

namespace trivox {
namespace {

/// From the space of one volume to that of another.
Affine<PatientPoint, PatientPoint> stretchBetween(const Grid& from, const Grid& to) {
    const double scale = to.radiusMm() / from.radiusMm();
    return {Mat3(scale), to.centre().vec() - from.centre().vec() * scale};
}

void takePresentation(const Layer& model, Layer& layer) {
    const Layer own = layer;
    std::tie(layer.slicePresentation, layer.volumeProperty, layer.presetName, layer.idleWindows) =
        std::tie(model.slicePresentation, model.volumeProperty, model.presetName, model.idleWindows);
    VolumeProperty& presentation = layer.volumeProperty;
    presentation.stepMm *= defaultStepMm(layer.grid()) / defaultStepMm(model.grid());
    // What is bound to a PET's values follows the patient's own dose and weight.
    if (isEmission(*layer.displaySet)) {
        const VolumeProperty& kept = own.volumeProperty;
        std::tie(layer.slicePresentation.window, layer.presetName, layer.idleWindows) =
            std::tie(own.slicePresentation.window, own.presetName, own.idleWindows);
        std::tie(presentation.projectionWindow, presentation.function, presentation.threshold, presentation.band,
                 presentation.isosurfaces) =
            std::tie(kept.projectionWindow, kept.function, kept.threshold, kept.band, kept.isosurfaces);
    }
    const auto stretch = stretchBetween(model.grid(), layer.grid());
    layer.clipping = model.clipping;
    for (ClipPlane& clip : layer.clipping.planes) clip.plane.point = stretch(clip.plane.point);
    layer.lens = model.lens;
    layer.lens.centre = stretch(model.lens.centre);
    layer.lens.radiusMm *= stretch.linear[0][0];
}

/// Returns the viewport that each of the model's four views has become.
std::map<ViewportId, ViewportId> takeFourViews(const Scene& model, Scene& scene) {
    std::map<ViewportId, ViewportId> counterparts;
    const std::array<ViewportId, 4> from = fourViewsOf(model);
    if (std::ranges::count(from, kNoViewport) == 4 || !canArrange(scene, Arrangement::FourViews))
        return {{model.activeViewport, scene.activeViewport}};
    const std::array<ViewportId, 4> to = completeFourViews(scene);
    for (std::size_t kind = 0; kind < from.size(); ++kind) {
        if (from[kind] != kNoViewport) counterparts.emplace(from[kind], to[kind]);
    }
    return counterparts;
}

/// Further cells of the model's series become copies, so that lung stays beside mediastinum.
void addFurtherViews(const Scene& model, Scene& scene, std::map<ViewportId, ViewportId>& counterparts) {
    const Viewport first = scene.viewport(counterparts.begin()->second);
    for (const ViewportId view : model.screen.viewports()) {
        const Viewport& own = model.viewport(view);
        if (counterparts.contains(view) || !own.isPlane() ||
            own.base().displaySet != model.layerOf(counterparts.begin()->first).displaySet)
            continue;
        counterparts.emplace(view, addViewport(scene, makeViewport(scene, first.layers, kindOf(own))));
    }
}

void takeViewport(const Scene& model, const Viewport& from, Viewport& to) {
    if (isEmission(*from.base().displaySet) == isEmission(*to.base().displaySet))
        takePresentation(from.base(), to.base());
    for (Layer& layer : std::span(to.layers).subspan(1)) {
        const auto same = std::ranges::find(from.layers.begin() + 1, from.layers.end(), layer.displaySet->modality,
                                            [](const Layer& own) { return own.displaySet->modality; });
        if (same != from.layers.end()) layer.fusion = same->fusion;
    }
    const auto stretch = stretchBetween(from.base().grid(), to.base().grid());
    to.position = stretch(from.position);
    to.sync = from.sync;
    if (from.isVolume() && to.isVolume()) {
        to.view = from.view;
        to.volume()->camera = from.volume()->camera.movedBy(stretch);
        to.volume()->beforeFlight.reset();
    } else if (from.isPlane() && to.isPlane()) {
        SliceView view = *from.slice();
        view.panMm = stretch.linear * view.panMm;
        view.isStack = to.isStack();
        if (from.isStack() || to.isStack() || areOnAcquiredSlices(model, from.id))
            std::tie(view.kind, view.axes) = std::tie(to.slice()->kind, to.slice()->axes);
        to.view = view;
    }
}

void takeViews(const Scene& model, Scene& scene) {
    std::map<ViewportId, ViewportId> counterparts = takeFourViews(model, scene);
    addFurtherViews(model, scene, counterparts);
    const bool hasOthers = scene.viewports.size() > counterparts.size();
    for (const auto& [from, to] : counterparts) {
        const SyncGroups own = scene.viewport(to).sync;
        takeViewport(model, model.viewport(from), scene.viewport(to));
        if (hasOthers) scene.viewport(to).sync = own;
    }
    const ViewportId first = counterparts.begin()->second;
    setCrosshair(scene, first, crosshairOf(scene, first));
    scene.display = model.display;
    if (!std::ranges::all_of(model.screen.viewports(), [&](ViewportId view) { return counterparts.contains(view); }))
        return;
    scene.screen = model.screen;
    for (Cell& cell : scene.screen.cells) {
        if (cell.viewport != kNoViewport) cell.viewport = counterparts.at(cell.viewport);
    }
    if (!counterparts.contains(model.activeViewport)) return;
    scene.activeViewport = counterparts.at(model.activeViewport);
    scene.isMaximised = model.isMaximised;
}

}  // namespace

SceneTemplate::SceneTemplate(const Path& path, Job& job) : path_(path) {
    const StoredScene stored = readStoredScene(path);
    picture_ = stored.picture();
    model_ = stored.restoreWithoutData(job);
}

std::vector<std::string> SceneTemplate::applyTo(Scene& scene) const {
    const std::string& modality = scene.mainLayer().displaySet->modality;
    const std::string& wanted = model_.mainLayer().displaySet->modality;
    if (!modality.empty() && !wanted.empty() && modality != wanted)
        throw FileError(path_, "it was made for " + wanted + ", and this series is " + modality,
                        "Choose another template, or another series with --series.");
    // The template's own viewports agree with each other, so there is nothing to hand on.
    takeViews(model_, scene);
    settleScene(Scene(scene), scene);
    if (!scene.mainLayer().displaySet->units.empty()) return {};
    return {
        "The series has no units, so the template's windows and colours fit only if its values are on the same scale."};
}

}  // namespace trivox
