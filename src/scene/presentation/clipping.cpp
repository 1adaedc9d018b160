#include "scene/presentation/clipping.h"

#include <algorithm>

namespace trivox {
namespace {

/// Keeps the part of the polygon inside one face (Sutherland and Hodgman).
CrossSection clipped(const CrossSection& polygon, const Plane& plane, int face) {
    CrossSection kept;
    const auto add = [&](const PatientPoint& corner, int edgeFace) {
        kept.corners.push_back(corner);
        kept.edgeFaces.push_back(edgeFace);
    };
    for (std::size_t index = 0; index < polygon.corners.size(); ++index) {
        const PatientPoint& from = polygon.corners[index];
        const PatientPoint& to = polygon.corners[(index + 1) % polygon.corners.size()];
        const double fromMm = plane.distanceMm(from);
        const double toMm = plane.distanceMm(to);
        if (fromMm >= 0) add(from, polygon.edgeFaces[index]);
        if ((fromMm >= 0) != (toMm >= 0))
            add(from + (to - from) * (fromMm / (fromMm - toMm)), fromMm >= 0 ? face : polygon.edgeFaces[index]);
    }
    return kept;
}

/// For each of the patient's axes, the grid's.
Index3 axesByDirection(const Grid& grid) {
    Index3 axes(-1);
    for (int axis = 0; axis < 3; ++axis) axes[dominantAxis(grid.patientFromVoxel.linear[axis])] = axis;
    return axes.x < 0 || axes.y < 0 || axes.z < 0 ? Index3(0, 1, 2) : axes;
}

}  // namespace

CropBox CropBox::of(const Grid& grid, const PatientPoint& centre, const Vec3& sizeMm, const Vec3& turnDegrees) {
    Vec3 shares(0);
    for (int direction = 0; direction < 3; ++direction) shares[axesByDirection(grid)[direction]] = sizeMm[direction];
    shares = glm::clamp(shares / (grid.spacingMm() * Vec3(grid.size)), 1e-3, 3.0);
    const Vec3 middle = (grid.patientFromVoxel.inverse()(centre).vec() + 0.5) / Vec3(grid.size);
    const CropBox upright{middle - shares / 2.0, middle + shares / 2.0};
    if (turnDegrees == Vec3(0) && upright.low == glm::max(upright.low, 0.0) &&
        upright.high == glm::min(upright.high, 1.0))
        return upright;
    return {0.5 - shares / 2.0, 0.5 + shares / 2.0, turnDegrees, centre - grid.centre()};
}

PatientPoint CropBox::centreIn(const Grid& grid) const {
    return placed(grid).patientFromVoxel(VoxelPoint::at((low + high) / 2.0 * Vec3(grid.size) - 0.5));
}

Vec3 CropBox::sizeMmIn(const Grid& grid) const {
    const Vec3 alongAxes = (high - low) * grid.spacingMm() * Vec3(grid.size);
    const Index3 axes = axesByDirection(grid);
    return {alongAxes[axes.x], alongAxes[axes.y], alongAxes[axes.z]};
}

Grid CropBox::placed(const Grid& grid) const {
    if (turnDegrees == Vec3(0) && shiftMm == Vec3(0)) return grid;
    const Vec3 angles = glm::radians(turnDegrees);
    const Mat3 turn =
        rotationAbout({0, 0, 1}, angles.z) * rotationAbout({0, 1, 0}, angles.y) * rotationAbout({1, 0, 0}, angles.x);
    return grid.movedBy({turn, grid.centre().vec() - turn * grid.centre().vec() + shiftMm});
}

std::array<Plane, 6> CropBox::faces(const Grid& volume) const {
    const Grid grid = placed(volume);
    std::array<Plane, 6> planes;
    for (int face = 0; face < 6; ++face) {
        const int axis = face / 2;
        const bool isHigh = face % 2 == 1;
        Vec3 fractions = (low + high) / 2.0;
        fractions[axis] = isHigh ? high[axis] : low[axis];
        planes[face] = {grid.patientFromVoxel(VoxelPoint::at(fractions * Vec3(grid.size) - 0.5)),
                        grid.normalOf(axis) * (isHigh ? -1.0 : 1.0)};
    }
    return planes;
}

CropBox CropBox::withFaceThrough(const Grid& grid, int face, const PatientPoint& point) const {
    constexpr double kThinnest = 0.01;
    const int axis = face / 2;
    const double fraction = (placed(grid).patientFromVoxel.inverse()(point).vec()[axis] + 0.5) / grid.size[axis];
    const double room = placed(grid) == grid ? 0 : 1;
    CropBox moved = *this;
    if (face % 2 == 1) {
        moved.high[axis] = std::min(1 + room, std::max(fraction, low[axis] + kThinnest));
    } else {
        moved.low[axis] = std::max(0 - room, std::min(fraction, high[axis] - kThinnest));
    }
    return moved;
}

CrossSection CrossSection::of(const Plane& plane, const std::array<Plane, 6>& faces) {
    double reachMm = 0;
    for (const Plane& face : faces) reachMm += 2 * glm::length(face.point - faces[0].point);
    Vec3 aside(0);
    aside[(dominantAxis(plane.normal) + 1) % 3] = 1;
    const Vec3 u = glm::normalize(glm::cross(plane.normal, aside)) * reachMm;
    const Vec3 v = glm::cross(plane.normal, u);
    const PatientPoint middle = plane.nearestTo(faces[0].point);
    CrossSection polygon{{middle + u, middle + v, middle - u, middle - v}, {0, 0, 0, 0}};
    for (int face = 0; face < 6; ++face) polygon = clipped(polygon, faces[face], face);
    return polygon;
}

PatientPoint CrossSection::centre() const {
    Vec3 sum(0);
    for (const PatientPoint& corner : corners) sum += corner.vec();
    return PatientPoint::at(sum / static_cast<double>(corners.size()));
}

}  // namespace trivox
