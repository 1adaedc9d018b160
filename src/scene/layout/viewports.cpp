#include "scene/layout/viewports.h"

#include <fmt/format.h>

#include "scene/layout/arrangements.h"
#include "scene/layout/curved.h"
#include "scene/layout/positions.h"
#include "scene/layout/stacks.h"
#include "scene/layout/sync.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/work_done.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/flight.h"
#include "scene/presentation/framing.h"
#include "scene/presentation/presenting.h"
#include "scene/presentation/slicing.h"
#include "scene/presentation/survey.h"

namespace trivox {
namespace {

constexpr std::size_t kMaxHiddenViewports = 12;

void remember(Scene& scene, Viewport viewport) {
    if (viewport.belongsToCurve()) return;
    for (Layer& layer : viewport.layers) layer.dropSeriesData();
    viewport.id = kNoViewport;
    std::vector<Viewport>& closed = scene.closedViewports;
    std::erase_if(closed, [&](const Viewport& old) {
        return old.base().displaySet == viewport.base().displaySet && kindOf(old) == kindOf(viewport) &&
               !holdsWork(old);
    });
    closed.insert(closed.begin(), std::move(viewport));
    const auto oldest = std::ranges::find_if_not(closed.rbegin(), closed.rend(), holdsWork);
    if (closed.size() > kMaxClosedViewports && oldest != closed.rend()) closed.erase(std::prev(oldest.base()));
}

/// Takes it out of the closed ones. One with work comes first.
std::optional<Viewport> recall(Scene& scene, const DisplaySetPtr& displaySet, ViewportKind kind) {
    std::vector<Viewport>& closed = scene.closedViewports;
    const auto fits = [&](const Viewport& old) { return old.base().displaySet == displaySet && kindOf(old) == kind; };
    auto found = std::ranges::find_if(closed, [&](const Viewport& old) { return fits(old) && holdsWork(old); });
    if (found == closed.end()) found = std::ranges::find_if(closed, fits);
    if (found == closed.end()) return std::nullopt;
    Viewport viewport = std::move(*found);
    closed.erase(found);
    return viewport;
}

Viewport freshViewport(std::vector<Layer> layers, ViewportKind kind) {
    Viewport viewport{kNoViewport, SliceView{}, std::move(layers)};
    Layer& base = viewport.base();
    const Geometry& geometry = base.volume->geometry();
    viewport.position = geometry.patientFromVoxel(VoxelPoint::at(geometry.size() / 2));
    if (kind == ViewportKind::Volume) {
        viewport.view = VolumeView{Camera{}.framing(framedGridOf(base), Side::Anterior)};
        return viewport;
    }
    const bool isStack = kind == ViewportKind::Stack;
    const Orientation plane = isStack ? orientationOf(acquiredAxes(geometry).normal()) : static_cast<Orientation>(kind);
    viewport.view = SliceView{plane, homeAxesOf(geometry, plane), isStack};
    // They belong to the 3D viewport that the layer may have come from.
    base.surfaces.clear();
    base.clipping = {};
    base.lens = {};
    base.showsVolume = true;
    base.presentationState = nullptr;
    base.volumeProperty.markAsPreset();
    return viewport;
}

ViewportId replaceLinkedViews(Scene& scene, const Layer& layer) {
    const Viewport left = scene.active();
    std::vector<ViewportId> views = linkedViewsOf(scene, left.id);
    std::erase_if(views, [&](ViewportId view) { return scene.viewport(view).belongsToCurve(); });
    if (closeCurvesLinkedWith(scene, left.id)) arrange(scene, Arrangement::FourViews);
    for (const ViewportId view : views) {
        Viewport newcomer = makeViewport(scene, {layer}, kindOf(scene.viewport(view)));
        newcomer.sync = scene.viewport(view).sync;
        replaceViewport(scene, view, std::move(newcomer));
    }
    const ViewportId acquired = scene.inUse([&](const Viewport& own) {
        return std::ranges::count(views, own.id) > 0 && own.isPlane() &&
               own.slice()->kind == orientationOf(acquiredAxes(layer.volume->geometry()).normal());
    });
    const Viewport& first = scene.viewport(acquired != kNoViewport ? acquired : views[0]);
    // Another phase opens at the place that was being read.
    const PatientPoint same = motionBetween(left.base(), first.base())(left.position);
    const bool staysThere = areAligned(left.base(), first.base()) && first.extent().contains(same);
    const PatientPoint place = staysThere ? same : first.position;
    for (const ViewportId view : views) {
        scene.viewport(view).position = place;
        takePlace(scene, view, views);
    }
    if (scene.screen.cellOf(first.id) && scene.screen.cells.size() > 1) scene.activeViewport = first.id;
    return first.id;
}

/// Those without a cell would otherwise keep ever more series in memory.
void closeSurplusViewports(Scene& scene) {
    while (scene.viewports.size() > scene.screen.viewports().size() + kMaxHiddenViewports) {
        const auto rankOf = [&](const Viewport& own) {
            const bool isNeeded = scene.screen.cellOf(own.id) || own.id == scene.activeViewport;
            return isNeeded ? -1 : std::ranges::find(scene.recentViewports, own.id) - scene.recentViewports.begin();
        };
        closeViewport(scene, std::ranges::max_element(scene.viewports, {}, rankOf)->id);
    }
}

void settleActiveViewport(Scene& scene) {
    if (scene.find(scene.activeViewport) == nullptr) {
        scene.activeViewport = scene.inUse([](const Viewport&) { return true; });
        scene.isMaximised = false;
    }
    if (scene.screen.cells.size() == 1 || scene.screen.viewports().empty()) {
        scene.screen.cells[0].viewport = scene.activeViewport;
        scene.isMaximised = false;
    } else if (!scene.isMaximised && !scene.screen.cellOf(scene.activeViewport)) {
        scene.activeViewport =
            scene.inUse([&](const Viewport& own) { return scene.screen.cellOf(own.id).has_value(); });
    }
    std::erase_if(scene.recentViewports,
                  [&](ViewportId view) { return view == scene.activeViewport || scene.find(view) == nullptr; });
    scene.recentViewports.insert(scene.recentViewports.begin(), scene.activeViewport);
}

}  // namespace

ViewportKind kindOf(const Viewport& viewport) {
    if (viewport.belongsToCurve()) return ViewportKind::Curved;
    if (viewport.isVolume()) return ViewportKind::Volume;
    return viewport.isStack() ? ViewportKind::Stack : static_cast<ViewportKind>(viewport.slice()->kind);
}

Scene sceneOf(const Layer& layer) {
    Scene scene;
    if (canReformat(*layer.displaySet)) {
        for (const ViewportKind kind : kFourViews) {
            Viewport viewport = makeViewport(scene, {layer}, kind);
            viewport.sync = {{1, 1, 0, 1, 1, 1}};
            addViewport(scene, std::move(viewport));
        }
        const auto acquired = static_cast<std::size_t>(orientationOf(acquiredAxes(layer.volume->geometry()).normal()));
        scene.activeViewport = scene.viewports[acquired].id;
        arrange(scene, Arrangement::FourViews);
    } else {
        scene.activeViewport = addViewport(scene, makeViewport(scene, {layer}, ViewportKind::Stack));
        arrange(scene, Arrangement::Single);
    }
    settleScene(Scene(), scene);
    return scene;
}

Viewport makeViewport(Scene& scene, std::vector<Layer> layers, ViewportKind kind) {
    for (const Layer& layer : layers) addSeries(scene, layer);
    const Layer base = layers[0];
    std::optional<Viewport> left = recall(scene, base.displaySet, kind);
    Viewport viewport = freshViewport(std::move(layers), kind);
    if (left) {
        // A frame in other units has other windows and functions.
        if (base.displaySet->unitsOf(left->base().frame) == base.displaySet->unitsOf(base.frame) || holdsWork(*left))
            viewport.base() = left->base();
        viewport.base().takeFrameOf(base);
        viewport.base().wantedFrame.reset();
        // A click on a series shows the series; a colleague's state has a row of its own.
        if (std::exchange(viewport.base().presentationState, nullptr)) {
            viewport.base().slicePresentation = base.slicePresentation;
            left->view = viewport.view;
        }
        if (viewport.layers.size() == 1)
            viewport.layers.insert(viewport.layers.end(), left->layers.begin() + 1, left->layers.end());
        if (!left->isVolume() || left->volume()->camera != Camera{})
            std::tie(viewport.view, viewport.position) = std::tie(left->view, left->position);
    }
    dropUnfusedLayers(scene, viewport);
    return viewport;
}

ViewportId addViewport(Scene& scene, Viewport viewport) {
    if (scene.viewports.size() >= kMaxViewports)
        throw FileError("The scene", fmt::format("it has {} viewports, which is the most", kMaxViewports),
                        "Close some first.");
    viewport.id = ViewportId{0};
    const auto isTaken = [&] {
        return scene.find(viewport.id) != nullptr ||
               std::ranges::count(scene.absent.viewports, viewport.id, &Viewport::id) > 0;
    };
    while (isTaken()) viewport.id = ViewportId{static_cast<int>(viewport.id) + 1};
    scene.viewports.push_back(std::move(viewport));
    refreshLayers(scene);
    return scene.viewports.back().id;
}

void closeViewport(Scene& scene, ViewportId view) {
    if (scene.find(view) == nullptr || scene.screen.viewports() == std::vector{view}) return;
    if (const auto cell = scene.screen.cellOf(view)) scene.screen.remove(*cell);
    remember(scene, scene.viewport(view));
    std::erase_if(scene.viewports, [&](const Viewport& own) { return own.id == view; });
    if (scene.activeViewport == view) settleActiveViewport(scene);
}

void replaceViewport(Scene& scene, ViewportId view, Viewport newcomer) {
    newcomer.id = view;
    remember(scene, std::exchange(scene.viewport(view), std::move(newcomer)));
    refreshLayers(scene);
}

void takePlace(Scene& scene, ViewportId view, const std::vector<ViewportId>& newcomers) {
    Viewport& own = scene.viewport(view);
    const ViewportId leader = scene.inUse([&](const Viewport& other) {
        return std::ranges::count(newcomers, other.id) == 0 && areSynced(own, other, Sync::Position);
    });
    if (leader == kNoViewport) return;
    const PatientPoint there = linkBetween(scene, scene.viewport(leader), own)(scene.viewport(leader).position);
    own.position = followsImages(own) ? there : nearestInside(own, there);
    wantNearestImage(own);
}

void syncZoomIfAlike(Scene& scene, ViewportId view) {
    const Viewport& own = scene.viewport(view);
    for (const ViewportId id : scene.screen.viewports()) {
        const Viewport& other = scene.viewport(id);
        if (!canSync(own, other, Sync::Zoom) || !areSynced(own, other, Sync::Position)) continue;
        const auto fieldMmOf = [](const Viewport& shown) {
            return fittingPixelMm(shown.extent(), shown.slice()->axes, Vec2(1));
        };
        if (std::abs(std::log2(fieldMmOf(own) / fieldMmOf(other))) < 0.5)
            return joinGroup(scene, view, Sync::Zoom, groupToJoin(scene, id, Sync::Zoom));
    }
}

void closeAllViewports(Scene& scene) {
    // Backwards, so that of two viewports of a series the first is the one that comes back.
    for (std::size_t index = scene.viewports.size(); index-- > 0;) remember(scene, scene.viewports[index]);
    scene.viewports.clear();
    scene.screen = {};
    scene.recentViewports.clear();
    scene.activeViewport = kNoViewport;
    scene.isMaximised = false;
    scene.sketch = {};
}

std::size_t spareCellOf(const Scene& scene) {
    return scene.screen.cellOf(kNoViewport).value_or(scene.screen.cellOf(scene.activeViewport).value_or(0));
}

ViewportId putInCell(Scene& scene, std::size_t cell, Viewport newcomer) {
    ViewportId& view = scene.screen.cells.at(cell).viewport;
    if (view == kNoViewport) {
        view = addViewport(scene, std::move(newcomer));
    } else {
        replaceViewport(scene, view, std::move(newcomer));
    }
    return scene.activeViewport = view;
}

ViewportId showInCell(Scene& scene, std::size_t cell, const Layer& layer) {
    const ViewportId view = putInCell(scene, cell, makeViewport(scene, {layer}, ViewportKind::Stack));
    takePlace(scene, view, {view});
    syncZoomIfAlike(scene, view);
    if (const DisplaySet& own = *layer.displaySet;
        own.modality == "MG" && (own.laterality == "R" || own.laterality == "L")) {
        scene.viewport(view).slice()->alignment = own.laterality == "R" ? Alignment::Right : Alignment::Left;
        resetView(scene, view);
    }
    return view;
}

ViewportId showSeries(Scene& scene, const Layer& layer) {
    if (const auto empty = scene.screen.cellOf(kNoViewport)) {
        scene.isMaximised = false;
        return showInCell(scene, *empty, layer);
    }
    const ViewportId view = scene.activeViewport;
    if (!scene.active().isStack() && canReformat(*layer.displaySet)) {
        if (!scene.active().belongsToCurve() || linkedViewsOf(scene, view).size() > kCurveSections + 1)
            return replaceLinkedViews(scene, layer);
    }
    // A lone image stands where the four views would, and gives that place back.
    const bool standsForFourViews = scene.screen.cells.size() == 1 && !canReformat(*scene.activeLayer().displaySet);
    for (const ViewportId other : linkedViewsOf(scene, view)) {
        if (other != view) closeViewport(scene, other);
    }
    scene.isMaximised = false;
    settleActiveViewport(scene);
    const ViewportId shown = showInCell(scene, scene.screen.cellOf(scene.activeViewport).value_or(0), layer);
    if (standsForFourViews && canReformat(*layer.displaySet)) {
        changeKind(scene, shown, static_cast<ViewportKind>(scene.viewport(shown).slice()->kind));
        arrange(scene, Arrangement::FourViews);
    }
    return shown;
}

bool canBecome(const Scene& scene, ViewportId view, ViewportKind kind) {
    if (kind == ViewportKind::Curved) return curveFor(scene, view) != nullptr;
    return kind == ViewportKind::Stack || canReformat(*scene.layerOf(view).displaySet);
}

void changeKind(Scene& scene, ViewportId view, ViewportKind kind) {
    const Viewport old = scene.viewport(view);
    if (kindOf(old) == kind || !canBecome(scene, view, kind)) return;
    Viewport changed = kind == ViewportKind::Curved ? curvedViewportOf(scene, *curveFor(scene, view), old)
                                                    : makeViewport(scene, old.layers, kind);
    // It goes on showing the same frame, in the same window.
    changed.base().slicePresentation = old.base().slicePresentation;
    changed.layers.resize(1);
    changed.layers.insert(changed.layers.end(), old.layers.begin() + 1, old.layers.end());
    changed.position = old.position;
    changed.sync = old.sync;
    changed.sync[Sync::Zoom] = changed.sync[Sync::Orientation] = 0;
    if (changed.isPlane() && old.isPlane()) changed.slice()->slab = old.slice()->slab;
    replaceViewport(scene, view, std::move(changed));
    if (kind == ViewportKind::Stack) return syncZoomIfAlike(scene, view);
    // It makes a crosshair with the other planes of its series.
    const ViewportId sibling = scene.inUse([&](const Viewport& other) {
        return other.id != view && !other.isStack() && other.base().displaySet == old.base().displaySet &&
               areSynced(scene.viewport(view), other, Sync::Position);
    });
    if (sibling == kNoViewport) return;
    const int group = groupToJoin(scene, sibling, Sync::Orientation);
    const bool isTaken =
        kind < ViewportKind::Volume && std::ranges::any_of(scene.screen.viewports(), [&](ViewportId other) {
            return other != view && kindOf(scene.viewport(other)) == kind &&
                   scene.viewport(other).sync[Sync::Orientation] == group;
        });
    if (!isTaken) joinGroup(scene, view, Sync::Orientation, group);
}

void splitViewport(Scene& scene, ViewportId view, int axis) {
    const auto cell = scene.screen.cellOf(view);
    const auto half = cell ? scene.screen.split(*cell, axis) : std::nullopt;
    if (!half) return;
    Viewport copy = scene.viewport(view);
    copy.sync[Sync::Window] = copy.sync[Sync::Frame] = 0;
    // Two planes of one kind in one orientation group would share their slab.
    if (copy.isPlane()) {
        copy.sync[Sync::Orientation] = 0;
        copy.sync[Sync::Zoom] = groupToJoin(scene, view, Sync::Zoom);
    }
    copy.sync[Sync::Position] = groupToJoin(scene, view, Sync::Position);
    scene.activeViewport = scene.screen.cells[*half].viewport = addViewport(scene, std::move(copy));
    scene.isMaximised = false;
}

void settleScene(const Scene& before, Scene& scene) {
    closeViewsOfLostCurves(scene);
    settleActiveViewport(scene);
    closeSurplusViewports(scene);
    settleSeries(scene);
    const Sketch& sketch = scene.sketch;
    if (scene.find(sketch.view) == nullptr || (sketch.annotation && !holdsSeries(scene, sketch.annotation->displaySet)))
        scene.sketch = {};
    settleStacks(before, scene);
    settlePresentationStates(before, scene);
    settleFlights(before, scene);
    settleSync(before, scene);
    aimCurveSections(scene);
}

}  // namespace trivox
