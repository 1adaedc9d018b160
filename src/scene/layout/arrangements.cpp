#include "scene/layout/arrangements.h"

#include "scene/layout/comparison.h"
#include "scene/layout/curved.h"
#include "scene/layout/positions.h"
#include "scene/layout/sync.h"
#include "scene/model/series.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

/// The viewport whose linked views stand for the active one: itself, the one that it is compared with, or a plane of
/// its series.
ViewportId anchorOf(const Scene& scene) {
    const Viewport& own =
        scene.viewport(scene.active().isPlane() ? leaderOf(scene, scene.activeViewport) : scene.activeViewport);
    if (own.isMpr()) return own.id;
    const ViewportId plane = scene.inUse([&](const Viewport& other) {
        if (!other.isMpr() || leaderOf(scene, other.id) != other.id) return false;
        return own.isStack() ? other.base().displaySet == own.base().displaySet
                             : shareGroup(own, other, Sync::Orientation);
    });
    return plane != kNoViewport ? plane : own.id;
}

std::vector<ViewportId> viewportsWhere(const Scene& scene, const std::function<bool(const Viewport&)>& fits) {
    std::vector<ViewportId> views;
    for (const Viewport& own : scene.viewports) {
        if (fits(own) && views.size() < kMaxCells) views.push_back(own.id);
    }
    return views;
}

/// Those that it lacks are `kNoViewport`.
Screen screenFor(const Scene& scene, Arrangement arrangement) {
    const std::array<ViewportId, 4> four = fourViewsOf(scene);
    std::vector<ViewportId> views(four.begin(), four.end());
    switch (arrangement) {
        case Arrangement::Slices:
            return Screen::even({four.begin(), four.end() - 1});
        case Arrangement::Single:
            return Screen::even({scene.activeViewport});
        case Arrangement::Volumes:
            return Screen::even(viewportsWhere(scene, &Viewport::isVolume));
        case Arrangement::Compare:
            views = comparedViews(scene);
            views.insert(views.begin(), comparisonLeader(scene));
            return Screen::even(views);
        case Arrangement::Curved: {
            const ViewportId curved = scene.curvedInUse();
            const ViewportId plane =
                scene.inUse([&](const Viewport& own) { return own.isPlane() && std::ranges::count(four, own.id) > 0; });
            views = {plane, four[3], curved};
            for (int step = -1; step <= 1; ++step) views.push_back(sectionOf(scene, curved, step));
            return Screen::roundCurve(views);
        }
        default:
            break;
    }
    if (four[3] != kNoViewport) {
        views.pop_back();
        std::ranges::copy(
            viewportsWhere(scene,
                           [&](const Viewport& own) {
                               return own.id == four[3] ||
                                      (own.isVolume() && shareGroup(own, scene.viewport(four[3]), Sync::Orientation));
                           }),
            std::back_inserter(views));
        views.resize(std::min(views.size(), kMaxCells));
    }
    if (arrangement == Arrangement::FourViews) return Screen::even(views);
    std::ranges::stable_partition(views, [&](ViewportId view) { return view == scene.activeViewport; });
    return Screen::oneLarge(views);
}

/// The axis that each cell's far corner shares with the screen's says how cells lie, wherever dividers stand.
bool haveSameShape(const Screen& a, const Screen& b) {
    const auto shapeOf = [](const Cell& cell) {
        return std::array{cell.rect.low.x == 0, cell.rect.low.y == 0, cell.rect.high.x == 1, cell.rect.high.y == 1};
    };
    return std::ranges::equal(a.cells, b.cells, {}, shapeOf, shapeOf);
}

}  // namespace

std::array<ViewportId, 4> fourViewsOf(const Scene& scene) {
    const Viewport& anchor = scene.viewport(anchorOf(scene));
    const std::array<ViewportId, 3> planes = planesOf(scene, anchor.id);
    const ViewportId volume = scene.inUse([&](const Viewport& own) {
        return own.isVolume() &&
               (own.id == anchor.id || (!anchor.isStack() && shareGroup(own, anchor, Sync::Orientation)));
    });
    return {planes[0], planes[1], planes[2], volume};
}

std::array<ViewportId, 4> completeFourViews(Scene& scene) {
    std::array<ViewportId, 4> four = fourViewsOf(scene);
    if (std::ranges::count(four, kNoViewport) == 0) return four;
    const ViewportId anchor = anchorOf(scene);
    SyncGroups sync = scene.viewport(anchor).sync;
    for (const Sync property : {Sync::Position, Sync::Window, Sync::Frame})
        sync[property] = groupToJoin(scene, anchor, property);
    const bool standsApart = scene.viewport(anchor).isStack() && canReformat(*scene.layerOf(anchor).displaySet);
    sync[Sync::Orientation] =
        standsApart ? freeGroup(scene, Sync::Orientation) : groupToJoin(scene, anchor, Sync::Orientation);
    sync[Sync::Zoom] = 0;
    const Viewport model = scene.viewport(anchor);
    for (std::size_t index = 0; index < four.size(); ++index) {
        // A flat image is its own plane.
        if (!standsApart && model.isStack() && static_cast<std::size_t>(model.slice()->kind) == index)
            four[index] = anchor;
        if (four[index] != kNoViewport) continue;
        Viewport added = makeViewport(scene, model.layers, kFourViews[index]);
        added.base().slicePresentation = model.base().slicePresentation;
        added.position = model.position;
        added.sync = sync;
        four[index] = addViewport(scene, std::move(added));
    }
    if (standsApart) scene.activeViewport = four[static_cast<std::size_t>(model.slice()->kind)];
    return four;
}

bool canArrange(const Scene& scene, Arrangement arrangement) {
    switch (arrangement) {
        case Arrangement::Single:
            return true;
        case Arrangement::Volumes:
            return std::ranges::count_if(scene.viewports, &Viewport::isVolume) > 1;
        case Arrangement::Compare:
            return !comparedViews(scene).empty();
        case Arrangement::Curved:
            return scene.curvedInUse() != kNoViewport;
        default:
            return canReformat(*scene.layerOf(anchorOf(scene)).displaySet);
    }
}

void arrange(Scene& scene, Arrangement arrangement) {
    if (!canArrange(scene, arrangement)) return;
    const ViewportId wasActive = scene.activeViewport;
    const int monitor = scene.activeMonitor();
    if (arrangement == Arrangement::Curved) {
        scene.activeViewport = scene.curvedInUse();
        completeSections(scene, scene.activeViewport);
    }
    if (arrangement == Arrangement::Compare) turnComparedViews(scene);
    if (arrangement <= Arrangement::Slices || arrangement == Arrangement::Curved) completeFourViews(scene);
    scene.screen.fill(monitor, screenFor(scene, arrangement));
    scene.isMaximised = false;
    if (scene.screen.cellOf(wasActive)) scene.activeViewport = wasActive;
    scene.activeViewport = scene.inUse([&](const Viewport& own) { return scene.screen.cellOf(own.id).has_value(); });
}

bool isArranged(const Scene& scene, Arrangement arrangement) {
    if (!canArrange(scene, arrangement)) return false;
    const Screen wanted = screenFor(scene, arrangement);
    const Screen shown = scene.screen.on(scene.activeMonitor());
    return haveSameShape(shown, wanted) &&
           std::ranges::is_permutation(shown.cells, wanted.cells, {}, &Cell::viewport, &Cell::viewport);
}

void arrangeGrid(Scene& scene, int rows, int columns) {
    const int monitor = scene.activeMonitor();
    std::vector<ViewportId> views = scene.screen.on(monitor).viewports();
    const auto count = static_cast<std::size_t>(rows) * columns;
    const auto isFree = [&](const Viewport& own) { return !own.isSection() && !scene.screen.cellOf(own.id); };
    std::ranges::copy(viewportsWhere(scene, isFree), std::back_inserter(views));
    // What comes back from a single cell takes its old order.
    if (scene.screen.cells.size() == 1) std::ranges::sort(views, {}, [&](ViewportId view) { return scene.find(view); });
    views.resize(count, kNoViewport);
    if (std::ranges::count(views, scene.activeViewport) == 0) views.back() = scene.activeViewport;
    scene.screen.fill(monitor, Screen::inRows(views, columns));
    scene.isMaximised = false;
}

void activateNext(Scene& scene) {
    const std::array<ViewportId, 4> four = fourViewsOf(scene);
    const bool isCompared = isArranged(scene, Arrangement::Compare);
    const bool hasPlanes = std::ranges::count(std::span(four).first(3), kNoViewport) == 0;
    if (hasPlanes && (isCompared || isArranged(scene, Arrangement::Curved))) {
        const int monitor = scene.activeMonitor();
        Screen turned = scene.screen.on(monitor);
        ViewportId& shown = turned.cells[0].viewport;
        scene.activeViewport = shown = four[(static_cast<std::size_t>(scene.viewport(shown).slice()->kind) + 1) % 3];
        scene.screen.fill(monitor, turned);
        if (isCompared) turnComparedViews(scene);
        return;
    }
    const bool isLarge = isArranged(scene, Arrangement::OneLarge);
    std::vector<ViewportId> views = scene.screen.viewports();
    if (isLarge) views = screenFor(scene, Arrangement::FourViews).viewports();
    if (scene.screen.cells.size() == 1)
        views = viewportsWhere(scene, [](const Viewport& own) { return !own.belongsToCurve(); });
    if (views.empty()) return;
    const std::size_t at = std::ranges::find(views, scene.activeViewport) - views.begin();
    scene.activeViewport = views[(at + 1) % views.size()];
    if (isLarge) arrange(scene, Arrangement::OneLarge);
}

void reveal(Scene& scene, ViewportId view) {
    if (!scene.screen.cellOf(view) && scene.screen.cells.size() > 1) {
        const std::size_t cell = scene.screen.cellOf(scene.activeViewport).value_or(0);
        scene.activeViewport = view;
        const Viewport& own = scene.viewport(view);
        const bool isFollower = own.isPlane() && leaderOf(scene, view) != view;
        if (!isFollower && (isArranged(scene, Arrangement::Volumes) || own.belongsToCurve())) {
            arrange(scene, own.belongsToCurve() ? Arrangement::Curved : Arrangement::FourViews);
        } else if (isFollower || (own.isMpr() && !scene.screen.cellOf(comparisonLeader(scene)) &&
                                  !comparedViews(scene).empty() && scene.screen.cellOf(comparedViews(scene)[0]))) {
            arrange(scene, Arrangement::Compare);
        }
        if (!scene.screen.cellOf(view))
            scene.screen.cells[scene.screen.cellOf(kNoViewport).value_or(std::min(cell, scene.screen.cells.size() - 1))]
                .viewport = view;
    }
    scene.activeViewport = view;
}

}  // namespace trivox
