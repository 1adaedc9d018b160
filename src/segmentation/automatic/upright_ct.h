#pragma once

#include "segmentation/automatic/found.h"
#include "segmentation/voxel_array.h"

namespace trivox {

/// A CT in voxels of about 1.5 mm whose third axis runs along the patient, so that one set of rules suits every scan.
struct UprightCt {
    static constexpr double kVoxelMm = 1.65;

    UprightCt(const Volume& acquired, Job& job);

    const Geometry& geometry() const { return volume->geometry(); }
    Vec3 spacingMm() const { return geometry().grid().spacingMm(); }
    double voxelMl() const { return geometry().voxelVolumeMm3(0) / 1000; }
    /// On the acquired voxels, where those near its surface go by whether their values lie in a range.
    Region refined(const Region& coarse, const Volume& acquired, const Vec2& rangeHu, Job& job) const;

    VoxelArray<std::int16_t> hu;
    VolumePtr volume;  ///< The same values.
};

}  // namespace trivox
