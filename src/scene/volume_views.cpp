#include "scene/volume_views.h"

#include <algorithm>

#include "scene/comparison.h"
#include "scene/defaults.h"
#include "scene/flight.h"
#include "scene/layers.h"
#include "scene/views.h"

namespace trivox {
namespace {

/// Between volumes that have no space in common, the same side is shown at the same size on the screen.
Camera cameraFor(const Layer& to, const Layer& from, Camera camera) {
    if (canShareScene(*to.displaySet, *from.displaySet) || to.alignment.kind > Alignment::Kind::Centred ||
        from.alignment.kind > Alignment::Kind::Centred)
        return camera.movedBy(motionBetween(from, to));
    const double scale = to.grid().radiusMm() / from.grid().radiusMm();
    for (PatientPoint* point : {&camera.eye, &camera.lookAt})
        *point = to.grid().centre() + (*point - from.grid().centre()) * scale;
    return camera;
}

/// Two PETs on different scales would feign a change between them.
void carrySuvRange(const Layer& from, Layer& to) {
    if (from.displaySet != to.displaySet && suvFactorOf(from) && suvFactorOf(to) &&
        from.volumeLook.mode == to.volumeLook.mode)
        to.volumeLook.projectionWindow =
            from.volumeLook.projectionWindow.remapped(shownScaleOf(from) / shownScaleOf(to), 0);
}

void settleSuvRanges(const Scene& before, Scene& scene) {
    const std::size_t inUse = scene.views[scene.volumeViewIndex()].layer;
    if (!scene.links.window || before.layers.size() != scene.layers.size() ||
        before.layers[inUse].volumeLook.projectionWindow == scene.layers[inUse].volumeLook.projectionWindow)
        return;
    for (const View& view : scene.views) {
        if (view.volume() != nullptr) carrySuvRange(scene.layers[inUse], scene.layers[view.layer]);
    }
}

/// A compared series of the 3D view's kind that no 3D view shows yet, in that view's look.
std::optional<Layer> counterpartOf(const Scene& scene) {
    const Layer& shown = scene.volumeLayer();
    for (const std::size_t compared : comparedViews(scene)) {
        std::vector<const Layer*> layers = fusedOnto(scene, scene.layerOf(compared));
        layers.push_back(&scene.layerOf(compared));
        for (const Layer* layer : layers) {
            const auto showsIt = [&](const View& v) {
                return v.volume() != nullptr && scene.layers[v.layer].displaySet == layer->displaySet;
            };
            if (layer->labels.map || layer->displaySet->modality != shown.displaySet->modality ||
                std::ranges::any_of(scene.views, showsIt))
                continue;
            Layer other = *layer;
            if (shown.volumeLook.mode != RenderMode::Custom) chooseMode(other, shown.volumeLook.mode);
            if (shownUnitsOf(shown) == "HU" && shownUnitsOf(other) == "HU")
                std::tie(other.volumeLook, other.presetName) = std::tie(shown.volumeLook, shown.presetName);
            return other;
        }
    }
    return std::nullopt;
}

}  // namespace

std::size_t volumeViewCount(const Scene& scene) {
    return std::ranges::count_if(scene.views, [](const View& view) { return view.volume() != nullptr; });
}

bool isExtraView(const Scene& scene, std::size_t view) {
    return view > kMainSlices && scene.views[view].volume() != nullptr;
}

bool sharesCrosshair(const Scene& scene, std::size_t view) {
    return isAligned(scene, scene.layerOf(view)) && scene.layerOf(view).alignment.sceneFromPatient == Rigid{};
}

void addVolumeView(Scene& scene, const Layer& layer) {
    if (volumeViewCount(scene) == kMaxVolumeViews) return;
    VolumeView view = scene.volumeView();
    view.camera = cameraFor(layer, scene.volumeLayer(), view.beforeFlight.value_or(view.camera));
    view.beforeFlight.reset();
    Layer added = layer;
    carrySuvRange(scene.volumeLayer(), added);
    scene.activeView = insertView(scene, {addLayer(scene, added), view});
    scene.layout = Layout::Volumes;
    scene.isMaximised = false;
}

void addContrastingView(Scene& scene) {
    if (const auto other = counterpartOf(scene)) return addVolumeView(scene, *other);
    Layer layer = scene.volumeLayer();
    for (const RenderMode mode : {RenderMode::Xray, RenderMode::Iso, RenderMode::Mip, RenderMode::Dvr}) {
        if (std::ranges::none_of(scene.layers, [&](const Layer& shown) { return shown.volumeLook.mode == mode; }))
            chooseMode(layer, mode);
    }
    addVolumeView(scene, layer);
}

void closeVolumeView(Scene& scene) {
    if (volumeViewCount(scene) == 1) return;
    std::size_t closed = scene.volumeViewIndex();
    if (closed == kMainSlices) {
        // The next 3D view takes the first one's place.
        do ++closed;
        while (scene.views[closed].volume() == nullptr);
        std::swap(scene.views[closed], scene.views[kMainSlices]);
    }
    removeView(scene, closed);
    scene.activeView = scene.volumeViewIndex();
}

void followCamera(Scene& scene, std::size_t leader) {
    const VolumeView& led = *scene.views[leader].volume();
    for (std::size_t view = 0; view < scene.views.size(); ++view) {
        VolumeView* other = scene.views[view].volume();
        // A flight goes its own way, so that another view can watch from outside.
        if (other != nullptr && view != leader && !other->beforeFlight && !led.beforeFlight)
            other->camera = cameraFor(scene.layerOf(view), scene.layerOf(leader), led.camera);
    }
}

void settleVolumeViews(const Scene& before, Scene& scene) {
    const std::size_t inUse = scene.lastVolumeView = scene.volumeViewIndex();
    settleFlights(before, scene);
    settleSuvRanges(before, scene);
    if (!scene.linksCameras || before.views.size() != scene.views.size()) return;
    if (!before.linksCameras) return followCamera(scene, inUse);
    for (std::size_t turn = 0; turn < scene.views.size(); ++turn) {
        const std::size_t view = (inUse + turn) % scene.views.size();
        const VolumeView* now = scene.views[view].volume();
        const VolumeView* was = before.views[view].volume();
        if (now != nullptr && was != nullptr && now->camera != was->camera) return followCamera(scene, view);
    }
}

}  // namespace trivox
