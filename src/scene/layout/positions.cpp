#include "scene/layout/positions.h"

#include "scene/layout/stacks.h"
#include "scene/layout/sync.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"

namespace trivox {
namespace {

/// Up to about 40°, two stacks show the same levels.
constexpr double kParallelCosine = 0.75;

void turnTo(Viewport& viewport, const PatientPoint& point) {
    viewport.position = point;
    wantNearestImage(viewport);
}

void moveLinked(Scene& scene, ViewportId view, const PatientPoint& point, bool isStep) {
    Viewport& leader = scene.viewport(view);
    leader.position = point;
    for (Viewport& other : scene.viewports) {
        if (!areSynced(leader, other, Sync::Position)) continue;
        // Two cells of one angled stack page by their frame group.
        if (followsImages(leader) && other.base().displaySet == leader.base().displaySet) continue;
        const Rigid link = linkBetween(scene, leader, other);
        if (isStep && other.isStack()) {
            const Vec3 normal = other.slice()->axes.normal();
            if (std::abs(glm::dot(normal, link.linear * leader.slice()->axes.normal())) < kParallelCosine) {
                other.position = Plane{other.position, normal}.nearestTo(link(point));
                continue;
            }
        }
        turnTo(other, link(point));
    }
}

}  // namespace

PatientPoint crosshairOf(const Scene& scene, ViewportId view) {
    const Viewport& viewport = scene.viewport(view);
    return viewport.isSection() ? viewport.slice()->section->centre : viewport.position;
}

void setCrosshair(Scene& scene, ViewportId view, const PatientPoint& point) {
    moveLinked(scene, view, point, false);
}

void scrollTo(Scene& scene, ViewportId view, const PatientPoint& point) {
    scene.marksPosition = false;
    moveLinked(scene, view, point, true);
}

PatientPoint nearestInside(const Viewport& viewport, const PatientPoint& point) {
    if (std::ranges::any_of(viewport.grids(),
                            [&](const Grid& own) { return own != viewport.extent() && own.contains(point); }))
        return point;
    const Grid grid = viewport.extent();
    const Vec3 voxel = grid.patientFromVoxel.inverse()(point).vec();
    const Vec3 inside = glm::clamp(voxel, Vec3(-0.49), Vec3(grid.size) - 0.51);
    return inside == voxel ? point : grid.patientFromVoxel(VoxelPoint::at(inside));
}

void moveCrosshair(Scene& scene, ViewportId view, const PatientPoint& point) {
    setCrosshair(scene, view, nearestInside(scene.viewport(view), point));
}

void findPoint(Scene& scene, ViewportId view, const PatientPoint& point) {
    Viewport& own = scene.viewport(view);
    own.position = point;
    for (Viewport& other : scene.viewports) {
        if (other.id != view && canSync(own, other, Sync::Position) && areTrulyAligned(scene, own.base(), other.base()))
            turnTo(other, linkBetween(scene, own, other)(point));
    }
    setCrosshair(scene, view, point);
    scene.marksPosition = hasPlace(*own.base().displaySet);
}

bool sharesCrosshair(const Scene& scene, ViewportId view) {
    return std::ranges::any_of(scene.viewports, [&own = scene.viewport(view)](const Viewport& other) {
        return other.isPlane() && areSynced(own, other, Sync::Position);
    });
}

Vec3 offsetMmOf(const Scene& scene, const DisplaySetPtr& displaySet) {
    for (const ScrollOffset& own : scene.offsets) {
        const auto liesOnIt = [&](const FusedPair& pair) {
            return pair.base == own.displaySet && pair.fused == displaySet;
        };
        if (own.displaySet == displaySet || std::ranges::any_of(scene.fusions, liesOnIt)) return own.mm;
    }
    return Vec3(0);
}

Rigid linkBetween(const Scene& scene, const Viewport& from, const Viewport& to) {
    if (from.base().displaySet == to.base().displaySet) return {};
    Rigid link = motionNear(from.base(), to.base(), from.position);
    link.offset += offsetMmOf(scene, to.base().displaySet) - link.linear * offsetMmOf(scene, from.base().displaySet);
    return link;
}

void linkWhereTheyAre(Scene& scene, ViewportId view, ViewportId leader) {
    const Viewport& own = scene.viewport(view);
    const DisplaySetPtr displaySet = own.base().displaySet;
    alignRoughly(scene, own.base(), own.extent(), scene.viewport(leader));
    const PatientPoint linked = linkBetween(scene, scene.viewport(leader), own)(scene.viewport(leader).position);
    const Vec3 normal = own.isPlane() ? own.slice()->axes.normal() : Vec3(0);
    const double apartMm = glm::dot(own.position - linked, normal);
    // One that was not scrolled meanwhile gets no offset from where the crosshair stood within its slice.
    const double voxelsApart = glm::length(own.base().grid().patientFromVoxel.inverse().linear * normal * apartMm);
    if (displaySet != scene.layerOf(leader).displaySet && voxelsApart > 0.01) {
        const Vec3 offsetMm = offsetMmOf(scene, displaySet) + normal * apartMm;
        std::erase_if(scene.offsets, [&](const ScrollOffset& old) { return old.displaySet == displaySet; });
        if (glm::length(offsetMm) > 1e-6) scene.offsets.push_back({displaySet, offsetMm});
    }
    setCrosshair(scene, leader, scene.viewport(leader).position);
}

void realignPositions(Scene& scene) {
    std::vector<ViewportId> leaders;
    for (const bool mustHoldStill : {true, false}) {
        for (const Viewport& own : scene.viewports) {
            const bool holdsStill = !own.base().placement.fixed && offsetMmOf(scene, own.base().displaySet) == Vec3(0);
            const auto leadsIt = [&](ViewportId leader) {
                return leader == own.id || areSynced(scene.viewport(leader), own, Sync::Position);
            };
            if ((holdsStill || !mustHoldStill) && std::ranges::none_of(leaders, leadsIt)) leaders.push_back(own.id);
        }
    }
    for (const ViewportId leader : leaders) {
        const Viewport& from = scene.viewport(leader);
        for (Viewport& other : scene.viewports) {
            const bool isAsLeader = other.base().placement.fixed == from.base().placement.fixed &&
                                    linkBetween(scene, from, other) == Rigid{} && other.isStack();
            if (areSynced(from, other, Sync::Position) && !isAsLeader)
                turnTo(other, linkBetween(scene, from, other)(from.position));
        }
    }
}

}  // namespace trivox
