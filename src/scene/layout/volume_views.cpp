#include "scene/layout/volume_views.h"

#include "scene/layout/arrangements.h"
#include "scene/layout/comparison.h"
#include "scene/layout/positions.h"
#include "scene/layout/sync.h"
#include "scene/layout/sync_following.h"
#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"

namespace trivox {
namespace {

/// A compared series of the 3D view's kind that no 3D viewport shows yet, in that view's mode.
std::optional<Layer> counterpartOf(const Scene& scene) {
    const Layer& shown = scene.volumeLayer();
    for (const ViewportId compared : comparedViews(scene)) {
        std::vector<const Layer*> layers = scene.viewport(compared).fused();
        layers.push_back(&scene.layerOf(compared));
        for (const Layer* layer : layers) {
            const auto showsIt = [&](const Viewport& own) {
                return own.isVolume() && own.base().displaySet == layer->displaySet;
            };
            if (layer->displaySet->modality != shown.displaySet->modality ||
                std::ranges::any_of(scene.viewports, showsIt))
                continue;
            Layer other = *layer;
            if (shown.volumeProperty.mode != RenderMode::Custom) chooseMode(other, shown.volumeProperty.mode);
            if (shownUnitsOf(shown) == "HU" && shownUnitsOf(other) == "HU")
                std::tie(other.volumeProperty, other.presetName) = std::tie(shown.volumeProperty, shown.presetName);
            return other;
        }
    }
    return std::nullopt;
}

}  // namespace

ViewportId addVolumeView(Scene& scene, const Layer& layer) {
    const bool isFirst = !scene.has3d();
    const Viewport model = scene.viewport(isFirst ? scene.activeViewport : scene.volumeInUse());
    const bool isCopy = layer.displaySet == model.base().displaySet;
    Viewport added = isCopy && !isFirst ? model : makeViewport(scene, {layer}, ViewportKind::Volume);
    if (isCopy && !isFirst) added.base() = layer;
    for (const Sync property : {Sync::Position, Sync::Orientation, Sync::Window, Sync::Camera, Sync::Frame}) {
        if (!isFirst && (isCopy || property != Sync::Frame))
            added.sync[property] = groupToJoin(scene, model.id, property);
    }
    const ViewportId view = addViewport(scene, std::move(added));
    Viewport& own = scene.viewport(view);
    if (!isFirst) {
        VolumeView seen = *model.volume();
        seen.camera = cameraFor(scene, own.base(), model.base(), seen.beforeFlight.value_or(seen.camera));
        seen.beforeFlight.reset();
        own.view = seen;
        follow(scene, model, own, Sync::Window);
    }
    if (areSynced(scene.viewport(model.id), own, Sync::Position))
        own.position = linkBetween(scene, model, own)(model.position);
    if (isFirst || scene.screen.cellOf(kNoViewport)) {
        reveal(scene, view);
    } else {
        scene.activeViewport = view;
        arrange(scene, Arrangement::Volumes);
    }
    return view;
}

void addContrastingView(Scene& scene) {
    if (!scene.has3d()) completeFourViews(scene);
    Layer layer = counterpartOf(scene).value_or(scene.volumeLayer());
    const bool isCopy = layer.displaySet == scene.volumeLayer().displaySet;
    for (const RenderMode mode : {RenderMode::Xray, RenderMode::Iso, RenderMode::Mip, RenderMode::Dvr}) {
        const auto hasIt = [&](const Viewport& own) {
            return own.isVolume() && own.base().volumeProperty.mode == mode;
        };
        if (isCopy && std::ranges::none_of(scene.viewports, hasIt)) chooseMode(layer, mode);
    }
    addVolumeView(scene, layer);
}

void closeVolumeView(Scene& scene) {
    const bool isSideBySide = isArranged(scene, Arrangement::Volumes);
    const bool isInFourViews = isArranged(scene, Arrangement::FourViews);
    closeViewport(scene, scene.volumeInUse());
    if (!scene.has3d()) return;
    scene.activeViewport = scene.volumeInUse();
    if (isSideBySide || isInFourViews)
        arrange(scene, isSideBySide && canArrange(scene, Arrangement::Volumes) ? Arrangement::Volumes
                                                                               : Arrangement::FourViews);
}

}  // namespace trivox
