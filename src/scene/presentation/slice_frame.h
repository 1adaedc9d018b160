#pragma once

#include <array>
#include <string_view>
#include "core/space.h"

namespace trivox {

enum class Orientation { Axial, Coronal, Sagittal };
inline constexpr std::array<std::string_view, 3> kOrientationNames{"axial", "coronal", "sagittal"};

/// The unit directions of a slice picture in patient space.
struct SliceAxes {
    Vec3 right{1, 0, 0};
    Vec3 down{0, 1, 0};

    /// In radiological convention.
    static SliceAxes of(Orientation plane) {
        if (plane == Orientation::Axial) return {{1, 0, 0}, {0, 1, 0}};
        return {plane == Orientation::Coronal ? Vec3(1, 0, 0) : Vec3(0, 1, 0), {0, 0, -1}};
    }
    /// Away from the viewer.
    Vec3 normal() const { return glm::cross(right, down); }
    /// Of the picture after it is turned clockwise, and then mirrored left to right.
    SliceAxes shown(int quarterTurns, bool isMirrored) const {
        SliceAxes axes = *this;
        for (int turn = 0; turn < quarterTurns; ++turn) axes = {-axes.down, axes.right};
        return {isMirrored ? -axes.right : axes.right, axes.down};
    }
    SliceAxes turnedBy(const Mat3& rotation) const { return {rotation * right, rotation * down}; }
    bool operator==(const SliceAxes&) const = default;
};

/// A rectangle in patient space, seen as a picture. Positions run from (0, 0) at the top left corner to `size`.
struct SliceFrame {
    PatientPoint centre;
    SliceAxes axes;
    double pixelMm = 1;
    Vec2 size{1};
    double stretch = 1;  ///< How much taller than wide a square is shown.

    Plane plane() const { return {centre, axes.normal()}; }
    PatientPoint pointAt(const Vec2& position) const {
        const Vec2 offsetMm = (position - size / 2.0) * pixelMm;
        return centre + axes.right * offsetMm.x + axes.down * (offsetMm.y / stretch);
    }
    Vec2 inPlane(const Vec3& vector) const { return {glm::dot(vector, axes.right), glm::dot(vector, axes.down)}; }
    Vec2 positionOf(const PatientPoint& point) const {
        return size / 2.0 + inPlane(point - centre) * Vec2(1, stretch) / pixelMm;
    }
    SliceFrame movedBy(const Rigid& motion) const {
        return {motion(centre), axes.turnedBy(motion.linear), pixelMm, size, stretch};
    }
    bool operator==(const SliceFrame&) const = default;
};

enum class SlabMode { Maximum, Minimum, Mean };
inline constexpr std::array<std::string_view, 3> kSlabModeNames{"mip", "minip", "mean"};
inline constexpr std::array<const char*, 3> kSlabModeLabels{"MIP", "MinIP", "Mean"};

/// A projection through a thickness that is centred on a slice.
struct Slab {
    double thicknessMm = 0;
    SlabMode mode = SlabMode::Maximum;
    bool isCut = false;  ///< Of a measurement: without what is removed from the series.

    bool operator==(const Slab&) const = default;
};

}  // namespace trivox
