#pragma once

#include <vector>

#include "core/job.h"
#include "volume/volume.h"

namespace trivox {

/// A volume on `grid`, with the values that `valueAt` gives for its voxel centres. Throws Cancelled.
VolumePtr sampledVolume(const Grid& grid, const std::function<double(const PatientPoint&)>& valueAt, Job& job);

/// With blocks of voxels averaged into ones that are about `voxelMm` wide. It may be the volume itself.
VolumePtr coarsened(const Volume& volume, double voxelMm);

/// Points of the unit cube that are even, repeatable, and in step with no grid (the R3 sequence).
inline Vec3 scatteredPoint(int index) {
    return glm::fract(Vec3(0.8191725133961645, 0.6710436067037893, 0.5497004779019703) * (index + 1.0));
}

}  // namespace trivox
