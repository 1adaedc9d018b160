#include "scene/slicing.h"

#include <algorithm>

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

std::optional<SliceNumber> sliceNumberOf(const Scene& scene, std::size_t view) {
    const Geometry& geometry = scene.layerOf(view).volume->geometry();
    const Vec3 normal = sliceViewOf(scene, view).axes.normal();
    for (int axis = 0; axis < 3; ++axis) {
        if (glm::length(glm::cross(normal, geometry.grid().normalOf(axis))) > 1e-5) continue;
        const int count = geometry.size()[axis];
        const double position = geometry.voxelFromPatient(scene.crosshair).vec()[axis];
        return SliceNumber{axis, static_cast<int>(std::clamp(std::floor(position + 0.5), 0.0, count - 1.0)), count};
    }
    return std::nullopt;
}

Plane slicePlaneOf(const Scene& scene, std::size_t view) {
    Plane plane{scene.crosshair, sliceViewOf(scene, view).axes.normal()};
    if (const auto number = sliceNumberOf(scene, view)) {
        plane.point =
            planeOfLayer(scene.layerOf(view).volume->geometry(), number->axis, number->index).nearestTo(plane.point);
    }
    return plane;
}

double fittingPixelMm(const Grid& grid, const SliceAxes& axes, const Vec2& size) {
    Vec2 reachMm(0);
    for (const PatientPoint& corner : grid.corners()) {
        const Vec3 offset = corner - grid.centre();
        reachMm = glm::max(reachMm, glm::abs(Vec2(glm::dot(offset, axes.right), glm::dot(offset, axes.down))));
    }
    return 2 * std::max(reachMm.x / size.x, reachMm.y / size.y);
}

SliceFrame sliceFrameOf(const Scene& scene, std::size_t view, const Vec2& size) {
    const SliceView& slice = sliceViewOf(scene, view);
    const Layer& layer = scene.layerOf(view);
    SliceAxes axes = slice.axes;
    if (scene.display.isNeurological && layer.series->hasOrientation &&
        anatomicalOf(axes.normal()) != Anatomical::Sagittal) {
        axes.right = -axes.right;
    }
    for (int turn = 0; turn < slice.quarterTurns; ++turn) axes = {-axes.down, axes.right};
    if (slice.isMirrored) axes.right = -axes.right;
    return {slicePlaneOf(scene, view).nearestTo(layer.grid().centre() + slice.panMm), axes,
            fittingPixelMm(layer.grid(), axes, size) / slice.zoom, size};
}

void moveCrosshair(Scene& scene, std::size_t view, const PatientPoint& point) {
    const Grid& grid = scene.layerOf(view).grid();
    const Vec3 voxel = grid.patientFromVoxel.inverse()(point).vec();
    const Vec3 inside = glm::clamp(voxel, Vec3(-0.49), Vec3(grid.size) - 0.51);
    scene.crosshair = inside == voxel ? point : grid.patientFromVoxel(VoxelPoint::at(inside));
}

void scrollSlices(Scene& scene, std::size_t view, int steps) {
    const Layer& layer = scene.layerOf(view);
    if (const auto number = sliceNumberOf(scene, view)) {
        const bool isBackwards = number->axis == 2 && layer.series->isNumberedBackwards;
        const int index = std::clamp(number->index + (isBackwards ? -steps : steps), 0, number->count - 1);
        scene.crosshair = planeOfLayer(layer.volume->geometry(), number->axis, index).nearestTo(scene.crosshair);
        return;
    }
    // Far enough to cross one voxel on the axis that the normal crosses fastest, and so none is skipped.
    const Vec3 normal = sliceViewOf(scene, view).axes.normal();
    const Vec3 voxelsPerMm = glm::abs(layer.grid().patientFromVoxel.inverse().linear * normal);
    double reachMm = 0;
    for (const PatientPoint& corner : layer.grid().corners())
        reachMm = std::max(reachMm, glm::dot(corner - layer.grid().centre(), normal));
    const double depthMm = glm::dot(scene.crosshair - layer.grid().centre(), normal);
    const double wantedMm = depthMm + steps / voxelsPerMm[dominantAxis(voxelsPerMm)];
    scene.crosshair = scene.crosshair + normal * (std::clamp(wantedMm, -reachMm, reachMm) - depthMm);
}

Plane resolvedPlane(const Scene& scene, const ClipPlane& clip) {
    if (!clip.tiedView) return clip.plane;
    const Plane slice = slicePlaneOf(scene, *clip.tiedView);
    // Only the depth of the crosshair counts, so that moving it within the slice renders nothing anew.
    const PatientPoint centre = scene.layerOf(*clip.tiedView).grid().centre();
    return {slice.nearestTo(centre), glm::dot(slice.normal, clip.plane.normal) < 0 ? -slice.normal : slice.normal};
}

ClipRegion clipRegionOf(const Scene& scene, const Layer& layer) {
    ClipRegion region;
    for (const ClipPlane& clip : layer.clipping.planes) {
        if (clip.isOn) region.halfSpaces.push_back(resolvedPlane(scene, clip));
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
