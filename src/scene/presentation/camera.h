#pragma once

#include <optional>

#include "volume/geometry.h"

namespace trivox {

/// Where the patient is seen from.
enum class Side { Anterior, Posterior, Left, Right, Head, Feet };

/// The unit vector from the patient towards `side`.
Vec3 directionOf(Side side);

struct Camera {
    PatientPoint eye{0, -1, 0};
    PatientPoint lookAt;
    Vec3 up{0, 0, 1};        ///< Any vector that is not along the line of sight.
    double fovDegrees = 30;  ///< Vertical.
    /// An orthographic camera shows what a perspective one shows at the depth of `lookAt`.
    bool isOrthographic = false;
    /// Width over height. `fittedTo` keeps the sides of a picture of this shape in view.
    double framedAspect = 0;

    Vec3 forward() const { return glm::normalize(lookAt - eye); }
    Vec3 screenRight() const { return glm::normalize(glm::cross(forward(), up)); }
    Vec3 screenUp() const { return glm::cross(screenRight(), forward()); }
    double distanceMm() const { return glm::length(lookAt - eye); }
    double tanHalfFov() const { return std::tan(glm::radians(fovDegrees) / 2); }

    /// Turned right-handed about a unit axis through `lookAt`.
    Camera orbited(const Vec3& axis, double radians) const;
    /// Moved along the line of sight, so that things at `lookAt` appear `factor` times as large.
    Camera zoomed(double factor) const;
    /// With another field of view, and moved so that things at `lookAt` keep their size.
    Camera withFov(double degrees) const;
    /// Looking from `side`, with `grid` filling the picture's height.
    Camera framing(const Grid& grid, Side side) const;
    /// Widened for a picture that is narrower than `framedAspect`.
    Camera fittedTo(const Vec2& pictureSize) const;

    Camera movedBy(const Rigid& motion) const;
    bool operator==(const Camera&) const = default;
};

struct Ray {
    PatientPoint origin;
    Vec3 direction{0, 0, 1};  ///< Unit length.

    PatientPoint at(double depthMm) const { return origin + direction * depthMm; }
};

/// A camera on a picture. Picture positions run from (0, 0) at the top left corner to `size`.
class Projection {
public:
    Projection(const Camera& camera, const Vec2& size);

    Ray rayThrough(const Vec2& position) const;
    /// Nothing for a point that is not in front of the eye.
    std::optional<Vec2> positionOf(const PatientPoint& point) const;
    /// The position times a weight, and the weight: linear in the point. The weight is positive in front of the eye.
    Vec3 homogeneousOf(const PatientPoint& point) const;
    /// The distance to `point` along the ray that meets it.
    double depthMmOf(const PatientPoint& point) const;
    /// The size of a pixel at the depth of `point`.
    double pixelMmAt(const PatientPoint& point) const;

private:
    Camera camera_;
    Vec2 size_;
};

}  // namespace trivox
