#pragma once

#include <vector>

#include "core/space.h"

namespace trivox {

/// A smooth path through some points (a centripetal Catmull-Rom spline), by the distance along it.
class Curve {
public:
    struct Station {
        PatientPoint point;
        Vec3 tangent{0, 0, 1};
        Vec3 side{1, 0, 0};  ///< At right angles to the tangent. It is carried along without twisting.
        double alongMm = 0;
    };

    /// There must be a point. At the start, `side` is as near to the patient's left as it can be.
    explicit Curve(std::vector<PatientPoint> points);

    double lengthMm() const { return stations_.back().alongMm; }
    const std::vector<Station>& stations() const { return stations_; }
    /// Past its ends it goes straight on.
    Station at(double alongMm) const;
    double nearestAlongMm(const PatientPoint& point) const;

private:
    std::vector<Station> stations_;
};

/// Of the straight pieces from point to point.
double pathLengthMm(const std::vector<PatientPoint>& points);
/// The unit vector at right angles to the unit vector `axis` that is nearest to `wanted`.
Vec3 squaredTo(const Vec3& axis, const Vec3& wanted);

}  // namespace trivox
