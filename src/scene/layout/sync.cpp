#include "scene/layout/sync.h"

#include "core/text.h"
#include "scene/layout/positions.h"
#include "scene/layout/sync_following.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"

namespace trivox {
namespace {

bool haveLikeLayers(const Viewport& a, const Viewport& b) {
    return std::ranges::any_of(a.layers, [&](const Layer& own) {
        return std::ranges::any_of(b.layers, [&](const Layer& other) { return areLikeSeries(own, other); });
    });
}

bool hasFrames(const Viewport& viewport) {
    return std::ranges::any_of(viewport.layers, [](const Layer& layer) { return layer.displaySet->frameCount > 1; });
}

/// Those that join and leave a group as one. A crosshair would mean nothing between planes that had parted.
std::vector<ViewportId> unitOf(const Scene& scene, ViewportId view, Sync property) {
    return property <= Sync::Orientation ? linkedViewsOf(scene, view) : std::vector{view};
}

/// The viewports in sight, outside its unit, that it could share the property with.
std::vector<ViewportId> candidatesOf(const Scene& scene, ViewportId view, Sync property) {
    const std::vector<ViewportId> unit = unitOf(scene, view, property);
    std::vector<ViewportId> others = scene.screen.viewports();
    std::erase_if(others, [&](ViewportId other) {
        return std::ranges::count(unit, other) > 0 || !canSync(scene.viewport(view), scene.viewport(other), property);
    });
    return others;
}

}  // namespace

bool shareGroup(const Viewport& a, const Viewport& b, Sync property) {
    return a.sync[property] != 0 && a.sync[property] == b.sync[property];
}

bool canSync(const Viewport& a, const Viewport& b, Sync property) {
    switch (property) {
        case Sync::Position:
            return hasPlace(*a.base().displaySet) && hasPlace(*b.base().displaySet);
        case Sync::Window:
            return haveLikeLayers(a, b);
        case Sync::Camera:
            return a.isVolume() && b.isVolume();
        case Sync::Frame:
            return hasFrames(a) && hasFrames(b);
        default:
            if (!a.isPlane() || !b.isPlane() || a.isDocument() || b.isDocument()) return false;
            const bool areMammograms =
                a.slice()->alignment != Alignment::Centre && b.slice()->alignment != Alignment::Centre;
            return a.slice()->kind == b.slice()->kind || (areMammograms && property == Sync::Zoom);
    }
}

bool areSynced(const Viewport& a, const Viewport& b, Sync property) {
    if (a.id == b.id || !shareGroup(a, b, property)) return false;
    if (property != Sync::Position) return canSync(a, b, property);
    return a.base().displaySet == b.base().displaySet || (canSync(a, b, property) && areAligned(a.base(), b.base()));
}

int freeGroup(const Scene& scene, Sync property) {
    int number = 1;
    while (std::ranges::any_of(scene.viewports, [&](const Viewport& own) { return own.sync[property] == number; }))
        ++number;
    return number;
}

int groupToJoin(Scene& scene, ViewportId view, Sync property) {
    int& number = scene.viewport(view).sync[property];
    if (number == 0) number = freeGroup(scene, property);
    return number;
}

bool areLikeSeries(const LoadedSeries& a, const LoadedSeries& b) {
    const DisplaySet& own = *a.displaySet;
    const DisplaySet& other = *b.displaySet;
    if (own.modality != other.modality || own.isColour != other.isColour || shownUnitsOf(a) != shownUnitsOf(b))
        return false;
    return &own == &other || !shownUnitsOf(a).empty() || caseFolded(own.description) == caseFolded(other.description) ||
           (looksLikeCt(own, *a.volume) && looksLikeCt(other, *b.volume));
}

std::array<ViewportId, 3> planesOf(const Scene& scene, ViewportId view) {
    const Viewport& own = scene.viewport(view);
    std::array planes{kNoViewport, kNoViewport, kNoViewport};
    if (own.isStack()) return planes;
    std::array ranks{-1, -1, -1};
    for (const Viewport& other : scene.viewports) {
        const bool isLinked = shareGroup(own, other, Sync::Orientation) && areSynced(own, other, Sync::Position);
        if (!other.isMpr() || (other.id != view && !isLinked)) continue;
        const auto kind = static_cast<std::size_t>(other.slice()->kind);
        const int rank = other.id == view ? 2 : (other.base().displaySet == own.base().displaySet ? 1 : 0);
        if (rank > ranks[kind]) std::tie(planes[kind], ranks[kind]) = std::tie(other.id, rank);
    }
    return planes;
}

std::vector<ViewportId> linkedViewsOf(const Scene& scene, ViewportId view) {
    const Viewport& own = scene.viewport(view);
    const auto isOfItsSeries = [&](const Viewport& other) {
        return own.layerOf(other.base().displaySet) != nullptr || other.layerOf(own.base().displaySet) != nullptr;
    };
    std::vector<ViewportId> linked;
    for (const Viewport& other : scene.viewports) {
        const bool goesWithIt =
            !own.isStack() && !other.isStack() && shareGroup(own, other, Sync::Orientation) && isOfItsSeries(other);
        if (other.id == view || goesWithIt) linked.push_back(other.id);
    }
    return linked;
}

bool canSwitchSync(const Scene& scene, ViewportId view, Sync property) {
    return !candidatesOf(scene, view, property).empty();
}

bool isSyncOn(const Scene& scene, ViewportId view, Sync property) {
    return std::ranges::any_of(candidatesOf(scene, view, property), [&](ViewportId other) {
        return areSynced(scene.viewport(view), scene.viewport(other), property);
    });
}

void switchSync(Scene& scene, ViewportId view, Sync property, bool isOn) {
    const std::vector<ViewportId> others = candidatesOf(scene, view, property);
    if (others.empty() || isOn == isSyncOn(scene, view, property)) return;
    if (!isOn) return joinGroup(scene, view, property, 0);
    const auto isGrouped = [&](ViewportId other) {
        return std::ranges::any_of(others, [&](ViewportId third) {
            return areSynced(scene.viewport(other), scene.viewport(third), property);
        });
    };
    if (const auto grouped = std::ranges::find_if(others, isGrouped); grouped != others.end())
        return joinGroup(scene, view, property, scene.viewport(*grouped).sync[property]);
    // No group is there to join, so all that could be in one make it. The oldest leads.
    std::vector<ViewportId> all = others;
    all.push_back(view);
    std::ranges::sort(all, {}, [&](ViewportId own) { return scene.find(own); });
    const int group = groupToJoin(scene, all[0], property);
    for (const ViewportId own : std::span(all).subspan(1)) joinGroup(scene, own, property, group);
}

void joinGroup(Scene& scene, ViewportId view, Sync property, int group) {
    const std::vector<ViewportId> unit = unitOf(scene, view, property);
    if (group == 0 && unit.size() > 1) group = freeGroup(scene, property);
    for (const ViewportId own : unit) scene.viewport(own).sync[property] = group;
    const Viewport& joiner = scene.viewport(view);
    const auto canLead = [&](const Viewport& other) {
        return std::ranges::count(unit, other.id) == 0 && shareGroup(joiner, other, property) &&
               canSync(joiner, other, property);
    };
    ViewportId leader =
        scene.inUse([&](const Viewport& other) { return canLead(other) && canSync(joiner, other, Sync::Zoom); });
    if (leader == kNoViewport) leader = scene.inUse(canLead);
    if (leader == kNoViewport) return;
    if (property == Sync::Position) return linkWhereTheyAre(scene, view, leader);
    follow(scene, scene.viewport(leader), scene.viewport(view), property);
}

}  // namespace trivox
