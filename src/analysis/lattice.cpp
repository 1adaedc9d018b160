#include "analysis/lattice.h"

namespace trivox {

VolumePtr sampledVolume(const Grid& grid, const std::function<double(const PatientPoint&)>& valueAt, Job& job) {
    Voxels voxels(VoxelType::Float32, grid.size);
    parallelFor(grid.size.z, [&](int k) {
        for (int j = 0; j < grid.size.y; ++j) {
            for (int i = 0; i < grid.size.x; ++i)
                voxels.row<float>(j, k)[i] =
                    static_cast<float>(valueAt(grid.patientFromVoxel(VoxelPoint::at({i, j, k}))));
            job.throwIfCancelled();
        }
        job.advance();
    });
    return std::make_shared<const Volume>(std::move(voxels), Geometry(grid), Rescale{});
}

VolumePtr coarsened(const Volume& volume, double voxelMm) {
    VolumePtr fine = volume.onRegularGrid();
    const Grid& grid = fine->geometry().grid();
    const Index3 block = glm::clamp(glm::round(voxelMm / grid.spacingMm()), Vec3(1), Vec3(glm::max(grid.size / 8, 1)));
    if (block == Index3(1)) return fine;
    const Grid coarse{grid.size / block, grid.patientFromVoxel * Affine<VoxelPoint, VoxelPoint>{
                                                                     Mat3(block.x, 0, 0, 0, block.y, 0, 0, 0, block.z),
                                                                     Vec3(block - 1) / 2.0}};
    Voxels voxels(VoxelType::Float32, coarse.size);
    const float share = 1.0F / static_cast<float>(voxelCount(block));
    const auto fallback = static_cast<float>(fine->storedFallback());
    withVoxelType(fine->voxels().type(), [&]<class T>(T) {
        parallelFor(coarse.size.z, [&](int z) {
            for (int k = z * block.z; k < (z + 1) * block.z; ++k) {
                for (int j = 0; j < coarse.size.y * block.y; ++j) {
                    const T* from = fine->voxels().row<T>(j, k);
                    auto* into = voxels.row<float>(j / block.y, z);
                    for (int x = 0; x < coarse.size.x; ++x) {
                        float sum = 0;
                        for (int n = 0; n < block.x; ++n, ++from) sum += std::isfinite(*from) ? *from : fallback;
                        into[x] += share * sum;
                    }
                }
            }
        });
    });
    return std::make_shared<const Volume>(std::move(voxels), Geometry(coarse), fine->rescale());
}

}  // namespace trivox
