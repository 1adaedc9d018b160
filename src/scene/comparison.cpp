#include "scene/comparison.h"

#include <utility>
#include "scene/layers.h"
#include "scene/slicing.h"
#include "scene/views.h"

namespace trivox {
namespace {

/// The layers that a view shows, without label maps.
std::vector<std::size_t> windowedLayersOf(const Scene& scene, std::size_t view) {
    std::vector<std::size_t> layers{scene.views[view].layer};
    for (const Layer* fused : fusedOnto(scene, scene.layerOf(view))) {
        if (!fused->labels.map) layers.push_back(fused - scene.layers.data());
    }
    return layers;
}

/// Between layers of one kind in different views, and in SUV where they have one.
void carryWindow(Scene& scene, std::size_t fromView, std::size_t fromLayer, const std::vector<std::size_t>& views) {
    const Layer& from = scene.layers[fromLayer];
    for (const std::size_t view : views) {
        for (const std::size_t index : windowedLayersOf(scene, view)) {
            Layer& to = scene.layers[index];
            if (view == fromView || index == fromLayer || to.displaySet->modality != from.displaySet->modality ||
                shownUnitsOf(to) != shownUnitsOf(from))
                continue;
            to.sliceLook.window = from.sliceLook.window.remapped(shownScaleOf(from) / shownScaleOf(to), 0);
        }
    }
}

void settleWindows(const Scene& before, Scene& scene) {
    std::vector<std::size_t> views = comparedViews(scene);
    const bool isNew = !before.links.window || comparedViews(before).size() != views.size() ||
                       before.layers.size() != scene.layers.size();
    views.insert(views.begin(), scene.comparedPlane);
    for (const std::size_t view : views) {
        bool hasLed = false;
        for (const std::size_t layer : windowedLayersOf(scene, view)) {
            if (!isNew && before.layers[layer].sliceLook.window == scene.layers[layer].sliceLook.window) continue;
            carryWindow(scene, view, layer, views);
            hasLed = true;
        }
        if (hasLed) return;
    }
}

}  // namespace

std::vector<std::size_t> comparedViews(const Scene& scene) {
    std::vector<std::size_t> views;
    for (std::size_t view = 0; view < scene.views.size(); ++view) {
        if (scene.views[view].hasRole(SliceRole::Compared)) views.push_back(view);
    }
    return views;
}

void compareWith(Scene& scene, const Layer& layer) {
    const auto isShown = [&](std::size_t view) { return scene.layerOf(view).displaySet == layer.displaySet; };
    const std::vector<std::size_t> views = comparedViews(scene);
    if (std::ranges::none_of(views, isShown)) {
        auto found = std::ranges::find(scene.layers, layer.displaySet, &Layer::displaySet);
        if (found == scene.layers.end()) {
            scene.requireRoomForLayer();
            found = scene.layers.insert(found, layer);
        }
        const View view{static_cast<std::size_t>(found - scene.layers.begin()), SliceView{.role = SliceRole::Compared}};
        views.size() < kMaxComparedViews ? void(insertView(scene, view)) : void(scene.views[views.back()] = view);
        dropUnusedLayers(scene);
        alignRoughly(scene, layer.displaySet, scene.layerOf(0));
    }
    scene.layout = Layout::Compare;
    scene.isMaximised = false;
    scene.activeView = scene.comparedPlane;
}

void closeComparedView(Scene& scene) {
    const std::vector<std::size_t> views = comparedViews(scene);
    if (views.empty()) return;
    removeView(scene, scene.views[scene.activeView].hasRole(SliceRole::Compared) ? scene.activeView : views.back());
    scene.activeView = scene.comparedPlane;
}

std::size_t leadingViewOf(const Scene& scene, std::size_t view) {
    return scene.views[view].hasRole(SliceRole::Compared) ? scene.comparedPlane : view;
}

std::size_t zoomedViewOf(const Scene& scene, std::size_t view) {
    return scene.links.zoom ? leadingViewOf(scene, view) : view;
}

void alignByLandmark(Scene& scene, std::size_t view, const PatientPoint& landmark, const PatientPoint& inScene) {
    const Layer& layer = scene.layerOf(view);
    Rigid sceneFromPatient = layer.alignment.sceneFromPatient;
    sceneFromPatient.offset += inScene - sceneFromPatient(landmark);
    alignDisplaySet(scene, DisplaySetPtr(layer.displaySet), {Alignment::Kind::Landmark, sceneFromPatient});
    scene.crosshair = inScene;
    scene.links.scrolling = true;
}

void settleComparison(const Scene& before, Scene& scene) {
    if (scene.activeView < kMainSlices) scene.comparedPlane = scene.activeView;
    const std::vector<std::size_t> views = comparedViews(scene);
    const SliceView& leader = *scene.views[scene.comparedPlane].slice();
    for (const std::size_t view : views) {
        SliceView& slice = *scene.views[view].slice();
        const PatientPoint crosshair = crosshairOf(scene, view);
        const SliceView own = std::exchange(slice, leader);
        slice.role = SliceRole::Compared;
        slice.axes =
            leader.axes.turnedBy(motionBetween(scene.layerOf(scene.comparedPlane), scene.layerOf(view)).linear);
        if (!scene.links.scrolling) slice.ownCrosshair = crosshair;
        slice.panMm = scene.links.zoom ? Vec3(0) : own.panMm;
        if (!scene.links.zoom) slice.zoom = own.zoom;
    }
    if (scene.links.window && !views.empty()) settleWindows(before, scene);
}

}  // namespace trivox
