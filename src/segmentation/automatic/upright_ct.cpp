#include "segmentation/automatic/upright_ct.h"

#include "analysis/lattice.h"

namespace trivox {

UprightCt::UprightCt(const Volume& acquired, Job& job) {
    constexpr double kLeastHu = -1024;
    job.beginStage("Preparing", 0);
    const VolumePtr coarse = coarsened(acquired, kVoxelMm);
    const Grid& stored = coarse->geometry().grid();
    const int lengthwise = dominantAxis(stored.patientFromVoxel.inverse().linear[2] * stored.spacingMm());
    const Index3 axes(lengthwise == 0 ? 1 : 0, lengthwise == 2 ? 1 : 2, lengthwise);
    Grid grid = stored;
    for (int axis = 0; axis < 3; ++axis) {
        grid.size[axis] = stored.size[axes[axis]];
        grid.patientFromVoxel.linear[axis] = stored.patientFromVoxel.linear[axes[axis]];
    }
    hu = VoxelArray<std::int16_t>(grid.size);
    Voxels voxels(VoxelType::UInt16, grid.size);
    parallelFor(grid.size.z, [&](int k) {
        Index3 from(0);
        from[axes.z] = k;
        for (int j = 0; j < grid.size.y; ++j) {
            from[axes.y] = j;
            for (int i = 0; i < grid.size.x; ++i) {
                from[axes.x] = i;
                const double value = coarse->valueAt(from);
                const auto number = static_cast<int>(value > kLeastHu ? std::min(value, 3071.0) - kLeastHu + 0.5 : 0);
                voxels.row<std::uint16_t>(j, k)[i] = number;
                hu[Index3(i, j, k)] = static_cast<std::int16_t>(number + kLeastHu);
            }
        }
    });
    volume = std::make_shared<const Volume>(std::move(voxels), Geometry(grid), Rescale{1, kLeastHu});
}

Region UprightCt::refined(const Region& coarse, const Volume& acquired, const Vec2& rangeHu, Job& job) const {
    job.beginStage("Refining", 0);
    const auto onAcquired = [&](const Region& region) { return resampled(region, geometry(), acquired.geometry()); };
    const Index3 reach = glm::greaterThan(Vec3(voxelCount(acquired.geometry().size())), Vec3(voxelCount(hu.size)));
    const Region sure = (coarse - coarse.withValues(*volume, rangeHu[0], rangeHu[1])) | coarse.eroded(reach);
    return onAcquired(sure) | onAcquired(coarse.dilated(reach) - sure).withValues(acquired, rangeHu[0], rangeHu[1]);
}

}  // namespace trivox
