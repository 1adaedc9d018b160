#include "scene/layout/comparison.h"

#include <fmt/format.h>

#include "scene/layout/arrangements.h"
#include "scene/layout/positions.h"
#include "scene/layout/sync.h"
#include "scene/layout/sync_following.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

void turnToPlaneOf(const Scene& scene, const Viewport& leader, Viewport& follower) {
    const Orientation acquired = orientationOf(acquiredAxes(follower.base().volume->geometry()).normal());
    SliceView& slice = *follower.slice();
    if (slice.kind == leader.slice()->kind || !canReformat(*follower.base().displaySet)) return;
    slice.kind = leader.slice()->kind;
    slice.isStack = slice.kind == acquired;
    follow(scene, leader, follower, Sync::Orientation);
}

}  // namespace

ViewportId leaderOf(const Scene& scene, ViewportId view) {
    const Viewport& own = scene.viewport(view);
    for (const Viewport& other : scene.viewports) {
        if (other.id == view) break;
        const bool isOtherSeries = other.base().displaySet != own.base().displaySet;
        if (isOtherSeries && areSynced(own, other, Sync::Orientation)) return other.id;
    }
    return view;
}

ViewportId comparisonLeader(const Scene& scene) {
    const ViewportId plane = scene.planeInUse();
    return plane == kNoViewport ? plane : leaderOf(scene, plane);
}

std::vector<ViewportId> comparedViews(const Scene& scene) {
    const ViewportId leader = comparisonLeader(scene);
    std::vector<ViewportId> views;
    for (const Viewport& own : scene.viewports) {
        if (own.isPlane() && own.id != leader && shareGroup(own, scene.viewport(leader), Sync::Orientation) &&
            leaderOf(scene, own.id) != own.id && views.size() + 1 < kMaxCells)
            views.push_back(own.id);
    }
    return views;
}

ViewportId comparedInUse(const Scene& scene) {
    const std::vector<ViewportId> views = comparedViews(scene);
    return scene.inUse([&](const Viewport& own) { return std::ranges::count(views, own.id) > 0; });
}

ViewportId addComparedView(Scene& scene, const Layer& layer) {
    if (scene.planeInUse() == kNoViewport) completeFourViews(scene);
    const ViewportId leader = comparisonLeader(scene);
    const std::vector<ViewportId> others = comparedViews(scene);
    const auto shown =
        std::ranges::find(others, layer.displaySet, [&](ViewportId own) { return scene.layerOf(own).displaySet; });
    ViewportId view = shown != others.end() ? *shown : kNoViewport;
    if (view == kNoViewport) {
        if (others.size() + 1 == kMaxCells)
            throw FileError("The scene", fmt::format("it compares {} series, which is the most", kMaxCells),
                            "Close one first.");
        view = addViewport(scene, makeViewport(scene, {layer}, ViewportKind::Stack));
        for (const ViewportId plane : planesOf(scene, leader)) {
            if (plane != kNoViewport) scene.viewport(plane).sync[Sync::Zoom] = groupToJoin(scene, leader, Sync::Zoom);
        }
        turnToPlaneOf(scene, scene.viewport(leader), scene.viewport(view));
        for (const Sync property : {Sync::Position, Sync::Orientation, Sync::Zoom, Sync::Window}) {
            scene.viewport(view).sync[property] = groupToJoin(scene, leader, property);
            follow(scene, scene.viewport(leader), scene.viewport(view), property);
        }
    }
    scene.activeViewport = leader;
    scene.isMaximised = false;
    const auto empty = scene.screen.cellOf(kNoViewport);
    if (empty && !scene.screen.cellOf(view)) {
        scene.screen.cells[*empty].viewport = view;
    } else if (!scene.screen.cellOf(view)) {
        std::vector<ViewportId> views = others;
        std::erase(views, view);
        views.insert(views.begin(), leader);
        views.push_back(view);
        turnComparedViews(scene);
        scene.screen.fill(scene.activeMonitor(), Screen::even(views));
    }
    return view;
}

void alignComparedView(Scene& scene, ViewportId view) {
    const Viewport& leader = scene.viewport(comparisonLeader(scene));
    Viewport& own = scene.viewport(view);
    follow(scene, leader, own, Sync::Window);
    if (!canSync(leader, own, Sync::Position)) return;
    alignRoughly(scene, own.base(), own.extent(), leader);
    follow(scene, leader, own, Sync::Orientation);
    setCrosshair(scene, leader.id, leader.position);
}

void turnComparedViews(Scene& scene) {
    const ViewportId leader = comparisonLeader(scene);
    for (const ViewportId view : comparedViews(scene))
        turnToPlaneOf(scene, scene.viewport(leader), scene.viewport(view));
}

std::optional<RegistrationPair> registrationPairOf(const Scene& scene) {
    RegistrationPair pair{comparisonLeader(scene), comparedInUse(scene)};
    if (pair.fixed == kNoViewport) return std::nullopt;
    if (pair.moving == kNoViewport) {
        const auto isOther = [&](const Viewport& own) {
            return own.isPlane() && scene.screen.cellOf(own.id) &&
                   own.base().displaySet != scene.layerOf(pair.fixed).displaySet;
        };
        pair.moving = scene.inUse([&](const Viewport& own) {
            return isOther(own) &&
                   !shareFrameOfReference(*own.base().displaySet, *scene.layerOf(pair.fixed).displaySet);
        });
        if (pair.moving == kNoViewport) pair.moving = scene.inUse(isOther);
        if (pair.moving == kNoViewport) return std::nullopt;
        const auto ageOf = [&](ViewportId view) {
            return std::ranges::find(scene.viewports, scene.layerOf(view).displaySet,
                                     [](const Viewport& own) { return own.base().displaySet; });
        };
        if (ageOf(pair.moving) < ageOf(pair.fixed)) std::swap(pair.fixed, pair.moving);
    }
    const auto isVolume = [&](ViewportId view) { return canReformat(*scene.layerOf(view).displaySet); };
    return isVolume(pair.fixed) && isVolume(pair.moving) ? std::optional(pair) : std::nullopt;
}

void linkPositions(Scene& scene, const DisplaySetPtr& moving, const DisplaySetPtr& fixed) {
    const ViewportId leader = scene.inUse([&](const Viewport& own) { return own.base().displaySet == fixed; });
    if (leader == kNoViewport) return;
    const int group = groupToJoin(scene, leader, Sync::Position);
    for (Viewport& own : scene.viewports) {
        if (own.base().displaySet == moving) own.sync[Sync::Position] = group;
    }
    setCrosshair(scene, leader, scene.viewport(leader).position);
}

void alignByLandmark(Scene& scene, ViewportId moving, const PatientPoint& inMoving, ViewportId fixed,
                     const PatientPoint& inFixed) {
    Rigid fixedFromMoving = motionBetween(scene.layerOf(moving), scene.layerOf(fixed));
    fixedFromMoving.offset += inFixed - fixedFromMoving(inMoving);
    addRegistration(scene, {scene.layerOf(moving).displaySet, scene.layerOf(fixed).displaySet,
                            RegistrationKind::Landmark, fixedFromMoving});
    linkPositions(scene, scene.layerOf(moving).displaySet, scene.layerOf(fixed).displaySet);
    setCrosshair(scene, fixed, inFixed);
}

std::optional<MovedPair> movedPairOf(const Scene& scene) {
    const auto pairOf = [&](ViewportId view, const Layer& moving) {
        return MovedPair{view, &seriesOf(scene, scene.layerOf(view).displaySet), &seriesOf(scene, moving.displaySet)};
    };
    const auto compared = registrationPairOf(scene);
    const ViewportId view = scene.planeInUse();
    const bool hasFused = view != kNoViewport && scene.viewport(view).layers.size() > 1;
    if (compared && !(hasFused && shareFrameOfReference(*scene.layerOf(compared->fixed).displaySet,
                                                        *scene.layerOf(compared->moving).displaySet)))
        return pairOf(compared->fixed, scene.layerOf(compared->moving));
    if (!hasFused || !std::ranges::all_of(scene.viewport(view).layers,
                                          [](const Layer& own) { return canReformat(*own.displaySet); }))
        return std::nullopt;
    return pairOf(view, scene.viewport(view).layers.back());
}

void showBlend(Scene& scene, Blend blend) {
    const MovedPair moved = *movedPairOf(scene);
    const FusedPair pair{moved.fixed->displaySet, moved.moving->displaySet};
    const bool isCompared = std::ranges::any_of(scene.visibleViewports(), [&](ViewportId view) {
        return scene.viewport(view).isPlane() && scene.layerOf(view).displaySet == pair.fused;
    });
    if (blend == Blend::Colours && isCompared && pair.base->modality == pair.fused->modality)
        return unfuse(scene, moved.view, pair);
    const bool isNew = scene.viewport(moved.view).layerOf(pair.fused) == nullptr;
    if (isNew) fuse(scene, moved.view, layerShowing(scene, pair.fused));
    for (Viewport& viewport : scene.viewports) {
        for (Layer& layer : std::span(viewport.layers).subspan(1)) {
            if (FusedPair{viewport.base().displaySet, layer.displaySet} != pair) continue;
            layer.fusion.blend = blend;
            layer.fusion.isShown = true;
            layer.fusion.isShownIn3d = layer.fusion.isShownIn3d && !isNew;
        }
    }
}

Blend blendOnShow(const Scene& scene) {
    const auto moved = movedPairOf(scene);
    const Layer* layer = moved ? scene.viewport(moved->view).layerOf(moved->moving->displaySet) : nullptr;
    return layer != nullptr ? layer->fusion.blend : Blend::Colours;
}

}  // namespace trivox
