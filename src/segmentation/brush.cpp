#include "segmentation/brush.h"

#include "analysis/statistics.h"
#include "core/polygon.h"
#include "segmentation/contours.h"

namespace trivox {

Region strokeOf(const Geometry& geometry, const Brush& brush, const PatientPoint& from, const PatientPoint& to,
                const Vec3& normal) {
    const Vec3 way = to - from;
    const Plane plane{midpointOf(from, to), normal};
    const auto isWithin = [&, perSquare = 1 / std::max(glm::dot(way, way), 1e-18)](const PatientPoint& point,
                                                                                   double radiusMm) {
        const Vec3 aside = point - from - way * std::clamp(glm::dot(point - from, way) * perSquare, 0.0, 1.0);
        return glm::dot(aside, aside) <= radiusMm * radiusMm;
    };
    const double radiusMm = brush.diameterMm / 2;
    const double discMm = std::max(radiusMm, 0.71 * geometry.grid().smallestSpacingMm());
    Region disc = patchOf(geometry, plane, discMm + glm::length(way) / 2,
                          [&](const PatientPoint& point) { return isWithin(plane.nearestTo(point), discMm); });
    if (brush.shape == Brush::Shape::Disc) return disc;
    const VoxelBox box = boxAround(geometry, std::array{from, to}, radiusMm);
    const Vec3 step = geometry.grid().patientFromVoxel.linear[0];
    return disc | Region(geometry.size(), box, [&](int j, int k, Region::Runs& runs) {
               const PatientPoint first = geometry.patientFromVoxel({0, 1.0 * j, 1.0 * k});
               Region::addWhere(runs, box.low.x, box.end.x,
                                [&](int i) { return isWithin(first + step * (1.0 * i), radiusMm); });
           });
}

Region lassoOf(const Geometry& geometry, const std::vector<PatientPoint>& outline, const Vec3& normal) {
    const PlaneAxes axes = PlaneAxes::across(normal);
    std::vector<Vec2> corners;
    double radiusMm = 0;
    for (const PatientPoint& point : outline) {
        corners.push_back(axes.placeOf(point));
        radiusMm = std::max(radiusMm, glm::length(point - outline[0]));
    }
    return patchOf(geometry, {outline.at(0), normal}, radiusMm,
                   [&](const PatientPoint& point) { return isInsidePolygon(corners, axes.placeOf(point)); });
}

}  // namespace trivox
