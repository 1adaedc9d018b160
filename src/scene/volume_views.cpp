#include "scene/volume_views.h"

#include <algorithm>

#include "scene/defaults.h"
#include "scene/flight.h"

namespace trivox {
namespace {

/// Between volumes that have no space in common, the same side is shown at the same size on the screen.
Camera cameraFor(const Layer& to, const Layer& from, Camera camera) {
    if (canShareScene(*to.series, *from.series)) return camera;
    const double scale = to.grid().radiusMm() / from.grid().radiusMm();
    for (PatientPoint* point : {&camera.eye, &camera.lookAt})
        *point = to.grid().centre() + (*point - from.grid().centre()) * scale;
    return camera;
}

}  // namespace

std::size_t volumeViewCount(const Scene& scene) {
    return std::ranges::count_if(scene.views, [](const View& view) { return view.volume() != nullptr; });
}

bool isExtraView(const Scene& scene, std::size_t view) {
    return view > scene.views.size() - volumeViewCount(scene);
}

bool canShareScene(const Series& a, const Series& b) {
    return &a == &b || (a.hasOrientation && b.hasOrientation && !a.frameOfReferenceUid.empty() &&
                        a.frameOfReferenceUid == b.frameOfReferenceUid && a.identity.patientId == b.identity.patientId);
}

bool sharesCrosshair(const Scene& scene, std::size_t view) {
    return canShareScene(*scene.layerOf(view).series, *scene.layerOf(0).series);
}

void addVolumeView(Scene& scene, const Layer& layer) {
    if (volumeViewCount(scene) == kMaxVolumeViews) return;
    VolumeView view = scene.volumeView();
    view.camera = cameraFor(layer, scene.volumeLayer(), view.beforeFlight.value_or(view.camera));
    view.beforeFlight.reset();
    scene.views.push_back({scene.layers.size(), view});
    scene.layers.push_back(layer);
    scene.activeView = scene.views.size() - 1;
    scene.layout = Layout::Volumes;
    scene.isMaximised = false;
}

void addContrastingView(Scene& scene) {
    Layer layer = scene.volumeLayer();
    for (const RenderMode mode : {RenderMode::Xray, RenderMode::Iso, RenderMode::Mip, RenderMode::Dvr}) {
        if (std::ranges::none_of(scene.layers, [&](const Layer& shown) { return shown.volumeLook.mode == mode; }))
            chooseMode(layer, mode);
    }
    addVolumeView(scene, layer);
}

void closeVolumeView(Scene& scene) {
    if (volumeViewCount(scene) == 1) return;
    scene.views.erase(scene.views.begin() + static_cast<std::ptrdiff_t>(scene.volumeViewIndex()));
    dropUnusedLayers(scene);
    keepViewIndicesValid(scene);
}

void dropUnusedLayers(Scene& scene) {
    for (std::size_t index = scene.layers.size(); index-- > 0;) {
        if (std::ranges::count(scene.views, index, &View::layer) > 0) continue;
        scene.layers.erase(scene.layers.begin() + static_cast<std::ptrdiff_t>(index));
        for (View& view : scene.views) view.layer -= view.layer > index ? 1 : 0;
    }
}

void keepViewIndicesValid(Scene& scene) {
    for (std::size_t* index : {&scene.activeView, &scene.featuredView, &scene.lastVolumeView})
        *index = std::min(*index, scene.views.size() - 1);
    if (scene.layout == Layout::Volumes && volumeViewCount(scene) == 1) scene.layout = Layout::Grid;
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
    if (!scene.linksCameras || before.views.size() != scene.views.size()) return;
    if (!before.linksCameras) return followCamera(scene, inUse);
    for (std::size_t turn = 0; turn < scene.views.size(); ++turn) {
        const std::size_t view = (inUse + turn) % scene.views.size();
        const VolumeView* now = scene.views[view].volume();
        if (now != nullptr && now->camera != before.views[view].volume()->camera) return followCamera(scene, view);
    }
}

}  // namespace trivox
