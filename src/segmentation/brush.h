#pragma once

#include "volume/region.h"

namespace trivox {

struct Brush {
    enum class Shape { Disc, Ball };
    static constexpr std::array<std::string_view, 2> kShapeNames{"disc", "ball"};
    static constexpr double kLeastDiameterMm = 0.1;
    static constexpr double kMostDiameterMm = 200;

    Shape shape = Shape::Disc;
    double diameterMm = 10;

    bool operator==(const Brush&) const = default;
};

/// The voxels that a brush covers on its way between two points of a plane. However small it is, it leaves no gap.
Region strokeOf(const Geometry& geometry, const Brush& brush, const PatientPoint& from, const PatientPoint& to,
                const Vec3& normal);
/// Those of the layer nearest to a plane that lie within an outline in it.
Region lassoOf(const Geometry& geometry, const std::vector<PatientPoint>& outline, const Vec3& normal);

}  // namespace trivox
