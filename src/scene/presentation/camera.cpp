#include "scene/presentation/camera.h"

#include <algorithm>

namespace trivox {

Vec3 directionOf(Side side) {
    static const std::array<Vec3, 6> directions{{{0, -1, 0}, {0, 1, 0}, {1, 0, 0}, {-1, 0, 0}, {0, 0, 1}, {0, 0, -1}}};
    return directions[static_cast<std::size_t>(side)];
}

Camera Camera::orbited(const Vec3& axis, double radians) const {
    Camera turned = *this;
    turned.eye = lookAt + rotated(eye - lookAt, axis, radians);
    turned.up = rotated(up, axis, radians);
    return turned;
}

Camera Camera::zoomed(double factor) const {
    Camera moved = *this;
    moved.eye = lookAt + (eye - lookAt) / factor;
    return moved;
}

Camera Camera::withFov(double degrees) const {
    Camera changed = *this;
    changed.fovDegrees = degrees;
    return changed.zoomed(changed.tanHalfFov() / tanHalfFov());
}

Camera Camera::framing(const Grid& grid, Side side) const {
    Camera framed = *this;
    framed.lookAt = grid.centre();
    framed.eye = framed.lookAt + directionOf(side);
    framed.up = directionOf(side == Side::Head || side == Side::Feet ? Side::Anterior : Side::Head);
    Vec3 reachMm(0);
    for (const PatientPoint& corner : grid.corners()) {
        const Vec3 inView = (corner - framed.lookAt) * Mat3(framed.screenRight(), framed.screenUp(), framed.forward());
        reachMm = glm::max(reachMm, glm::abs(inView));
    }
    // Anatomy is rounder than its box, so the box's near corners may leave the picture.
    framed.framedAspect = std::clamp(reachMm.x / reachMm.y, 0.9, 2.0);
    const double distanceMm =
        1.08 * std::max(reachMm.x / framed.framedAspect, reachMm.y) / tanHalfFov() + 0.65 * reachMm.z;
    framed.eye = framed.lookAt + directionOf(side) * std::max(distanceMm, 1.2 * reachMm.z);
    return framed;
}

Camera Camera::fittedTo(const Vec2& pictureSize) const {
    Camera fitted = *this;
    const double shortfall = framedAspect * pictureSize.y / pictureSize.x;
    if (shortfall > 1) fitted.fovDegrees = glm::degrees(2 * std::atan(tanHalfFov() * shortfall));
    return fitted;
}

Camera Camera::movedBy(const Rigid& motion) const {
    return {motion(eye), motion(lookAt), motion.linear * up, fovDegrees, isOrthographic, framedAspect};
}

Projection::Projection(const Camera& camera, const Vec2& size) : camera_(camera), size_(size) {}

double Projection::pixelMmAt(const PatientPoint& point) const {
    const double aheadMm =
        camera_.isOrthographic ? camera_.distanceMm() : glm::dot(point - camera_.eye, camera_.forward());
    return 2 * aheadMm * camera_.tanHalfFov() / size_.y;
}

Ray Projection::rayThrough(const Vec2& position) const {
    const Vec2 offsetMm = (position - size_ / 2.0) * pixelMmAt(camera_.lookAt);
    const Vec3 aside = camera_.screenRight() * offsetMm.x - camera_.screenUp() * offsetMm.y;
    if (camera_.isOrthographic) return {camera_.eye + aside, camera_.forward()};
    return {camera_.eye, glm::normalize(camera_.lookAt + aside - camera_.eye)};
}

Vec3 Projection::homogeneousOf(const PatientPoint& point) const {
    const Vec3 fromEye = point - camera_.eye;
    const Vec2 asideMm(glm::dot(fromEye, camera_.screenRight()), -glm::dot(fromEye, camera_.screenUp()));
    return {size_ / 2.0 * pixelMmAt(point) + asideMm, pixelMmAt(point)};
}

std::optional<Vec2> Projection::positionOf(const PatientPoint& point) const {
    const Vec3 seen = homogeneousOf(point);
    return seen.z < 0.01 * pixelMmAt(camera_.lookAt) ? std::nullopt : std::optional(Vec2(seen) / seen.z);
}

double Projection::depthMmOf(const PatientPoint& point) const {
    return camera_.isOrthographic ? glm::dot(point - camera_.eye, camera_.forward()) : glm::length(point - camera_.eye);
}

}  // namespace trivox
