#include "scene/slicing.h"

#include <algorithm>
#include <numbers>
#include <span>
#include "analysis/curve.h"
#include "scene/comparison.h"
#include "scene/layers.h"
#include "scene/stacks.h"

namespace trivox {
namespace {

const SliceView& sliceViewOf(const Scene& scene, std::size_t view) {
    return std::get<SliceView>(scene.views[view].content);
}

Plane planeOfLayer(const Geometry& geometry, int axis, int index) {
    Vec3 voxel(0);
    voxel[axis] = index;
    return {geometry.patientFromVoxel(VoxelPoint::at(voxel)), geometry.grid().normalOf(axis)};
}

/// The voxel layers that a view lies along. The index may lie outside them.
std::optional<SliceNumber> unboundedNumberOf(const Scene& scene, std::size_t view) {
    const Geometry& geometry = scene.layerOf(view).volume->geometry();
    const SliceView& slice = sliceViewOf(scene, view);
    for (int axis = 0; axis < 3 && slice.role != SliceRole::CrossSection; ++axis) {
        if (glm::length(glm::cross(slice.axes.normal(), geometry.grid().normalOf(axis))) > 1e-5) continue;
        const double position = geometry.voxelFromPatient(crosshairOf(scene, view)).vec()[axis];
        return SliceNumber{axis, static_cast<int>(std::clamp(std::floor(position + 0.5), -1e9, 1e9)),
                           geometry.size()[axis]};
    }
    return std::nullopt;
}

/// Beside another series, the last slice would pass for the one at the crosshair, and so the view goes empty instead.
bool mayLeaveVolume(const Scene& scene, std::size_t view) {
    return !comparedViews(scene).empty() || gridsShownWith(scene, scene.layerOf(view)).size() > 1;
}

SliceAxes shownAxesOf(const Scene& scene, std::size_t view, SliceAxes axes) {
    const SliceView& slice = sliceViewOf(scene, view);
    if (scene.display.isNeurological && scene.layerOf(view).displaySet->hasOrientation &&
        slice.kind != Anatomical::Sagittal)
        axes.right = -axes.right;
    for (int turn = 0; turn < slice.quarterTurns; ++turn) axes = {-axes.down, axes.right};
    if (slice.isMirrored) axes.right = -axes.right;
    return axes;
}

/// A plane that comes this close to one of the patient's, or to the acquired one, is taken to be that.
SliceAxes snapped(const SliceAxes& axes, const Geometry& geometry, Anatomical kind) {
    for (const SliceAxes& home : {homeAxesOf(geometry, kind), SliceAxes::of(kind)}) {
        if (glm::length(axes.right - home.right) + glm::length(axes.down - home.down) < 1e-6) return home;
    }
    return axes;
}

void turnView(Scene& scene, std::size_t view, const Vec3& axisInScene, double radians) {
    const Layer& layer = scene.layerOf(view);
    SliceView& slice = *scene.views[view].slice();
    const Vec3 axis = glm::normalize(axisInScene * layer.alignment.sceneFromPatient.linear);
    // The picture turns about the crosshair, which so keeps its place on the screen.
    const Mat3 rotation = rotationAbout(axis, radians);
    const Vec3 toCrosshair = crosshairOf(scene, view) - extentOf(scene, layer).centre();
    slice.panMm = toCrosshair + rotation * (slice.panMm - toCrosshair);
    slice.axes = snapped(slice.axes.turnedBy(rotation), layer.volume->geometry(), slice.kind);
}

}  // namespace

Anatomical anatomicalOf(const Vec3& normal) {
    return std::array{Anatomical::Sagittal, Anatomical::Coronal, Anatomical::Axial}[dominantAxis(normal)];
}

const char* nameOf(Anatomical plane) {
    return std::array{"Axial", "Coronal", "Sagittal"}[static_cast<std::size_t>(plane)];
}

Colour colourOf(Anatomical plane) {
    return std::array{Colour(0.95, 0.36, 0.33), Colour(0.42, 0.80, 0.42),
                      Colour(0.95, 0.82, 0.30)}[static_cast<std::size_t>(plane)];
}

int acquiredAxis(const Geometry& geometry) {
    if (!geometry.isRegular() || geometry.size().z == 1) return 2;
    const Vec3 spacing = geometry.spacingMm();
    for (int axis = 0; axis < 2; ++axis) {
        if (geometry.size()[axis] == 1 || spacing[axis] > 1.5 * std::max(spacing[1 - axis], spacing.z)) return axis;
    }
    return 2;
}

SliceAxes acquiredAxes(const Geometry& geometry) {
    const int axis = acquiredAxis(geometry);
    const Vec3 normal = geometry.grid().normalOf(axis);
    const SliceAxes standard = SliceAxes::of(anatomicalOf(normal));
    const Vec3 away = glm::dot(normal, standard.normal()) < 0 ? -normal : normal;
    SliceAxes best;
    double bestAgreement = -3;
    for (const int inPlane : {(axis + 1) % 3, (axis + 2) % 3}) {
        for (const double sign : {1.0, -1.0}) {
            const Vec3 right = sign * glm::normalize(geometry.grid().patientFromVoxel.linear[inPlane]);
            const SliceAxes axes{right, glm::cross(away, right)};
            const double agreement = glm::dot(axes.right, standard.right) + glm::dot(axes.down, standard.down);
            if (agreement > bestAgreement) {
                best = axes;
                bestAgreement = agreement;
            }
        }
    }
    return best;
}

SliceAxes homeAxesOf(const Geometry& geometry, Anatomical kind) {
    const SliceAxes acquired = acquiredAxes(geometry);
    return anatomicalOf(acquired.normal()) == kind ? acquired : SliceAxes::of(kind);
}

PatientPoint crosshairOf(const Scene& scene, std::size_t view) {
    const SliceView* slice = scene.views[view].slice();
    if (slice != nullptr && slice->ownCrosshair) return *slice->ownCrosshair;
    return scene.layerOf(view).alignment.sceneFromPatient.inverse()(scene.crosshair);
}

void setCrosshair(Scene& scene, std::size_t view, const PatientPoint& point) {
    if (scene.views[view].hasRole(SliceRole::Compared) && !scene.links.scrolling) {
        scene.views[view].slice()->ownCrosshair = point;
    } else {
        scene.crosshair = scene.layerOf(view).alignment.sceneFromPatient(point);
    }
}

std::optional<SliceNumber> sliceNumberOf(const Scene& scene, std::size_t view) {
    auto number = unboundedNumberOf(scene, view);
    if (!number || (number->index >= 0 && number->index < number->count)) return number;
    if (mayLeaveVolume(scene, view)) return std::nullopt;
    number->index = std::clamp(number->index, 0, number->count - 1);
    return number;
}

Plane slicePlaneOf(const Scene& scene, std::size_t view) {
    Plane plane{crosshairOf(scene, view), sliceViewOf(scene, view).axes.normal()};
    if (const auto number = sliceNumberOf(scene, view)) {
        plane.point =
            planeOfLayer(scene.layerOf(view).volume->geometry(), number->axis, number->index).nearestTo(plane.point);
    }
    return plane;
}

Plane planeSeenFrom(const Scene& scene, std::size_t view, std::size_t other) {
    const Rigid motion = motionBetween(scene.layerOf(other), scene.layerOf(view));
    const Plane plane = slicePlaneOf(scene, other);
    const SliceView* own = scene.views[view].slice();
    return {own != nullptr && own->ownCrosshair ? *own->ownCrosshair : motion(plane.point),
            motion.linear * plane.normal};
}

double thicknessMmOf(const Scene& scene, std::size_t view) {
    const SliceView& slice = sliceViewOf(scene, view);
    const Geometry& geometry = scene.layerOf(view).volume->geometry();
    Mat3 edges = geometry.grid().patientFromVoxel.linear;
    const double at =
        std::clamp(geometry.voxelFromPatient(crosshairOf(scene, view)).z + 0.5, 0.0, geometry.size().z - 1.0);
    const auto [below, above] = geometry.halfGapsMm(static_cast<int>(at));
    edges[2] = 2.0 * (glm::length(below) < glm::length(above) ? below : above);
    const Vec3 depthsMm = glm::abs(slice.axes.normal() * edges);
    const auto number = unboundedNumberOf(scene, view);
    return std::max(slice.slab.thicknessMm, depthsMm[number ? number->axis : dominantAxis(depthsMm)]);
}

double fittingPixelMm(const Grid& grid, const SliceAxes& axes, const Vec2& size) {
    Vec2 reachMm(0);
    for (const PatientPoint& corner : grid.corners()) {
        const Vec3 offset = corner - grid.centre();
        reachMm = glm::max(reachMm, glm::abs(SliceFrame{{}, axes}.inPlane(offset)));
    }
    return 2 * std::max(reachMm.x / size.x, reachMm.y / size.y);
}

SliceFrame sliceFrameOf(const Scene& scene, std::size_t view, const Vec2& size) {
    const SliceView& slice = sliceViewOf(scene, view);
    const Layer& layer = scene.layerOf(view);
    const Plane plane = slicePlaneOf(scene, view);
    const SliceAxes axes = shownAxesOf(scene, view, slice.axes);
    if (slice.role == SliceRole::CrossSection)
        return {plane.point, axes, scene.curved.sectionWidthMm / std::min(size.x, size.y), size};
    if (const std::size_t leader = zoomedViewOf(scene, view); leader != view) {
        const SliceFrame led = sliceFrameOf(scene, leader, size).movedBy(motionBetween(scene.layerOf(leader), layer));
        return {plane.nearestTo(led.centre), axes, led.pixelMm, size};
    }
    // Fitted as it was before any turning, during which the scale must hold still.
    const Grid extent = extentOf(scene, layer);
    const SliceAxes home =
        followsImages(scene, view) ? axes : shownAxesOf(scene, view, homeAxesOf(layer.volume->geometry(), slice.kind));
    return {plane.nearestTo(extent.centre() + slice.panMm), axes, fittingPixelMm(extent, home, size) / slice.zoom,
            size};
}

void moveCrosshair(Scene& scene, std::size_t view, const PatientPoint& point) {
    const Layer& layer = scene.layerOf(view);
    const Grid grid = extentOf(scene, layer);
    const Vec3 voxel = grid.patientFromVoxel.inverse()(point).vec();
    const Vec3 inside = glm::clamp(voxel, Vec3(-0.49), Vec3(grid.size) - 0.51);
    const std::vector<Grid> grids = gridsShownWith(scene, layer);
    const bool isInAnother = std::ranges::any_of(grids, [&](const Grid& g) { return g != grid && g.contains(point); });
    setCrosshair(scene, view, inside == voxel || isInAnother ? point : grid.patientFromVoxel(VoxelPoint::at(inside)));
}

void scrollSlices(Scene& scene, std::size_t view, int steps) {
    const Layer& layer = scene.layerOf(view);
    const Geometry& geometry = layer.volume->geometry();
    const PatientPoint crosshair = crosshairOf(scene, view);
    const std::vector<Grid> grids = gridsShownWith(scene, layer);
    if (auto number = mayLeaveVolume(scene, view) ? unboundedNumberOf(scene, view) : sliceNumberOf(scene, view)) {
        Vec2 range(std::min(number->index, 0), std::max(number->index, number->count - 1));
        for (const Grid& grid : std::span(grids).first(grids.size() - 1)) {
            for (const PatientPoint& corner : grid.corners()) {
                const double position = std::clamp(geometry.voxelFromPatient(corner).vec()[number->axis], -1e9, 1e9);
                range = {std::min(range[0], std::ceil(position)), std::max(range[1], std::floor(position))};
            }
        }
        const bool isBackwards = number->axis == 2 && layer.displaySet->isNumberedBackwards;
        const auto index =
            static_cast<int>(std::clamp<double>(number->index + (isBackwards ? -steps : steps), range[0], range[1]));
        return setCrosshair(scene, view, planeOfLayer(geometry, number->axis, index).nearestTo(crosshair));
    }
    // Far enough to cross one voxel on the axis that the normal crosses fastest, and so none is skipped.
    const Vec3 normal = sliceViewOf(scene, view).axes.normal();
    const Vec3 voxelsPerMm = glm::abs(layer.grid().patientFromVoxel.inverse().linear * normal);
    Vec2 rangeMm(0);
    for (const Grid& grid : grids) {
        const Vec2 own = grid.depthRangeMm({crosshair, normal});
        rangeMm = {std::min(rangeMm[0], own[0]), std::max(rangeMm[1], own[1])};
    }
    setCrosshair(
        scene, view,
        crosshair + normal * std::clamp(steps / voxelsPerMm[dominantAxis(voxelsPerMm)], rangeMm[0], rangeMm[1]));
}

void turnOtherPlanes(Scene& scene, std::size_t view, double radians) {
    const Vec3 axis = scene.layerOf(view).alignment.sceneFromPatient.linear * sliceViewOf(scene, view).axes.normal();
    for (std::size_t other = 0; other < kMainSlices; ++other) {
        if (other != view) turnView(scene, other, axis, radians);
    }
}

void turnPlaneTo(Scene& scene, std::size_t view, const Vec3& normal) {
    const Vec3 from = sliceViewOf(scene, view).axes.normal();
    const Vec3 to = glm::dot(from, normal) < 0 ? -normal : normal;
    if (angleBetween(from, to) < 1e-6) return;
    const Vec3 axis = scene.layerOf(view).alignment.sceneFromPatient.linear * glm::cross(from, to);
    // Beside a tilted acquired plane, the others may be square to the new one already.
    const bool goesAlone = std::ranges::all_of(std::array{1, 2}, [&](int further) {
        return std::abs(glm::dot(planeSeenFrom(scene, view, (view + further) % kMainSlices).normal, to)) < 1e-6;
    });
    for (std::size_t other = 0; other < kMainSlices; ++other) {
        if (other == view || !goesAlone) turnView(scene, other, axis, angleBetween(from, to));
    }
}

void straightenView(Scene& scene, std::size_t view) {
    SliceView& slice = *scene.views[view].slice();
    const Vec3 normal = slice.axes.normal();
    // The sagittal plane's line leads, or in that view the axial one's.
    const Vec3 across = squaredTo(normal, planeSeenFrom(scene, view, view == 2 ? 0 : 2).normal);
    const Vec2 inPicture = SliceFrame{{}, slice.axes}.inPlane(across);
    const double radians = std::remainder(std::atan2(inPicture.y, inPicture.x), std::numbers::pi / 2);
    turnView(scene, view, scene.layerOf(view).alignment.sceneFromPatient.linear * normal, radians);
    const SliceAxes standard = SliceAxes::of(slice.kind);
    const Mat3 turn = Mat3(slice.axes.right, slice.axes.down, normal) *
                      glm::transpose(Mat3(standard.right, standard.down, standard.normal()));
    for (std::size_t other = 0; other < kMainSlices; ++other) {
        SliceView& square = *scene.views[other].slice();
        const Mat3 toOther = motionBetween(scene.layerOf(view), scene.layerOf(other)).linear;
        square.axes = snapped(SliceAxes::of(square.kind).turnedBy(toOther * turn),
                              scene.layerOf(other).volume->geometry(), square.kind);
    }
}

Plane resolvedPlane(const Scene& scene, const Layer& layer, const ClipPlane& clip) {
    if (!clip.tiedView) return clip.plane;
    const Plane slice = slicePlaneOf(scene, *clip.tiedView);
    // Only the depth of the crosshair counts, so that moving it within the slice renders nothing anew.
    const PatientPoint centre = scene.layerOf(*clip.tiedView).grid().centre();
    const Rigid motion = motionBetween(scene.layerOf(*clip.tiedView), layer);
    const Vec3 normal = motion.linear * slice.normal;
    return {motion(slice.nearestTo(centre)), glm::dot(normal, clip.plane.normal) < 0 ? -normal : normal};
}

ClipRegion clipRegionOf(const Scene& scene, const Layer& layer) {
    ClipRegion region;
    for (const ClipPlane& clip : layer.clipping.planes) {
        if (clip.isOn) region.halfSpaces.push_back(resolvedPlane(scene, layer, clip));
    }
    if (layer.clipping.isWedge && region.halfSpaces.size() >= 2) {
        region.wedge = {region.halfSpaces[0], region.halfSpaces[1]};
        region.halfSpaces.erase(region.halfSpaces.begin(), region.halfSpaces.begin() + 2);
    }
    if (layer.clipping.isCropped) {
        for (const Plane& face : layer.clipping.cropBox.faces(layer.grid())) region.halfSpaces.push_back(face);
    }
    return region;
}

}  // namespace trivox
