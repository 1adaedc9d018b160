#pragma once

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>
#include <glm/trigonometric.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>

#include <cmath>

namespace trivox {

using Vec2 = glm::dvec2;
using Vec3 = glm::dvec3;
using Mat3 = glm::dmat3;  ///< Indexed by column.
using Index3 = glm::ivec3;

/// A position that knows its coordinate space, so that mixing spaces does not compile.
template <class Space>
struct Point {
    double x = 0, y = 0, z = 0;

    static Point at(const Vec3& v) { return {v.x, v.y, v.z}; }
    Vec3 vec() const { return {x, y, z}; }

    bool operator==(const Point&) const = default;
    friend Vec3 operator-(const Point& a, const Point& b) { return a.vec() - b.vec(); }
    friend Point operator+(const Point& p, const Vec3& v) { return at(p.vec() + v); }
    friend Point operator-(const Point& p, const Vec3& v) { return at(p.vec() - v); }
};

using PatientPoint = Point<struct PatientSpace>;  ///< DICOM LPS, in millimetres.
using VoxelPoint = Point<struct VoxelSpace>;      ///< Stored order; integers are voxel centres.

/// Maps points of type From to points of type To. Name instances `toFromFrom`.
template <class To, class From>
struct Affine {
    Mat3 linear{1.0};
    Vec3 offset{0.0};

    To operator()(const From& p) const { return To::at(linear * p.vec() + offset); }
    Affine<From, To> inverse() const {
        const Mat3 inverted = glm::inverse(linear);
        return {inverted, -(inverted * offset)};
    }
    bool operator==(const Affine&) const = default;
};

/// First `inner`, then `outer`.
template <class To, class Via, class From>
Affine<To, From> operator*(const Affine<To, Via>& outer, const Affine<Via, From>& inner) {
    return {outer.linear * inner.linear, outer.linear * inner.offset + outer.offset};
}

/// A rotation and a shift, from one series' patient space to another's.
using Rigid = Affine<PatientPoint, PatientPoint>;

/// An oriented plane in patient space. As a half-space, it keeps the side that the normal points to.
struct Plane {
    PatientPoint point;
    Vec3 normal{0, 0, 1};  ///< Unit length.

    double distanceMm(const PatientPoint& p) const { return glm::dot(p - point, normal); }
    PatientPoint nearestTo(const PatientPoint& p) const { return p - normal * distanceMm(p); }
    bool operator==(const Plane&) const = default;
};

inline bool isFinite(const Vec3& v) {
    return std::isfinite(v.x) && std::isfinite(v.y) && std::isfinite(v.z);
}

/// The axis (0, 1 or 2) along which `v` is longest.
inline int dominantAxis(const Vec3& v) {
    const Vec3 size = glm::abs(v);
    if (size.z >= size.x && size.z >= size.y) return 2;
    return size.x >= size.y ? 0 : 1;
}

/// Turns `v` right-handed about a unit axis (Rodrigues' formula).
inline Vec3 rotated(const Vec3& v, const Vec3& axis, double radians) {
    const double cosine = std::cos(radians);
    return v * cosine + glm::cross(axis, v) * std::sin(radians) + axis * glm::dot(axis, v) * (1 - cosine);
}

inline Mat3 rotationAbout(const Vec3& axis, double radians) {
    return {rotated({1, 0, 0}, axis, radians), rotated({0, 1, 0}, axis, radians), rotated({0, 0, 1}, axis, radians)};
}

/// In radians, from 0 to π.
inline double angleBetween(const Vec3& a, const Vec3& b) {
    return std::atan2(glm::length(glm::cross(a, b)), glm::dot(a, b));
}

inline PatientPoint midpointOf(const PatientPoint& a, const PatientPoint& b) {
    return a + (b - a) / 2.0;
}

}  // namespace trivox
