#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/space.h"

namespace trivox {

inline std::uint64_t voxelCount(const Index3& size) {
    return static_cast<std::uint64_t>(size.x) * static_cast<std::uint64_t>(size.y) * static_cast<std::uint64_t>(size.z);
}

/// An evenly spaced lattice in patient space. Its axes may be oblique, sheared or left-handed.
struct Grid {
    Index3 size{1};
    Affine<PatientPoint, VoxelPoint> patientFromVoxel;

    /// Finite and invertible.
    bool isUsable() const;
    /// The lengths of the three voxel edges.
    Vec3 spacingMm() const;
    double smallestSpacingMm() const;
    /// The edge of a cube as large as a box of those three.
    double meanSpacingMm() const;
    /// The unit normal of the planes on which index `axis` is constant, towards higher indices.
    Vec3 normalOf(int axis) const;
    PatientPoint centre() const;
    /// The outer corners, half a voxel beyond the outermost centres. Bit `a` of the index is set at the high end of
    /// axis `a`.
    std::array<PatientPoint, 8> corners() const;
    /// The distance from the centre to the farthest corner.
    double radiusMm() const;

    Grid movedBy(const Rigid& motion) const { return {size, motion * patientFromVoxel}; }
    bool contains(const PatientPoint& point) const;
    /// The least and the greatest distance of a corner from a plane.
    Vec2 depthRangeMm(const Plane& plane) const;
    bool operator==(const Grid&) const = default;
};

/// Where every acquired voxel lies: on a grid, or on parallel slices that each have their own position.
class Geometry {
public:
    Geometry() : Geometry(Grid{}) {}
    explicit Geometry(const Grid& grid);

    /// Two or more slices, in order along their normal. `origins` are the centres of their first voxels.
    static Geometry ofSlices(int columns, int rows, const Vec3& columnStepMm, const Vec3& rowStepMm,
                             const std::vector<PatientPoint>& origins);

    const Index3& size() const { return size_; }
    bool isRegular() const { return sliceOriginsOnGrid_.empty(); }
    /// The voxels' own grid when regular; otherwise a display grid that spans the slices.
    const Grid& grid() const { return grid_; }
    /// Empty when regular; otherwise each slice's first voxel in the coordinates of `grid()`.
    const std::vector<Vec3>& sliceOriginsOnGrid() const { return sliceOriginsOnGrid_; }

    /// Voxel edge lengths; between uneven slices, the median.
    Vec3 spacingMm() const;

    PatientPoint patientFromVoxel(const VoxelPoint& voxel) const;
    VoxelPoint voxelFromPatient(const PatientPoint& point) const;
    /// The acquired voxel that holds `point`, if any.
    std::optional<Index3> nearestVoxel(const PatientPoint& point) const;
    /// From a slice's voxels half way to those below, and to those above. The outermost reach as far outwards.
    std::array<Vec3, 2> halfGapsMm(int slice) const;
    double voxelVolumeMm3(int slice) const;
    /// The fractional slice number at coordinate `gridZ` of `grid()`.
    double sliceAt(double gridZ) const;

    bool operator==(const Geometry&) const = default;

private:
    Vec3 sliceOriginAt(double slice) const;

    Index3 size_;
    Grid grid_;
    Affine<VoxelPoint, PatientPoint> gridFromPatient_;
    std::vector<Vec3> sliceOriginsOnGrid_;
};

using GeometryPtr = std::shared_ptr<const Geometry>;

}  // namespace trivox
