#include "workflows/resampling.h"

#include <cstring>

#include "analysis/lattice.h"
#include "segmentation/label_volumes.h"
#include "volume/interpolator.h"

namespace trivox {
namespace {

VoxelBox boxOf(const Geometry& geometry, const Resampling& resampling, const Path& source) {
    Vec3 low(INFINITY);
    Vec3 high(-INFINITY);
    for (const PatientPoint& point : resampling.within) {
        low = glm::min(low, geometry.voxelFromPatient(point).vec());
        high = glm::max(high, geometry.voxelFromPatient(point).vec());
    }
    if (resampling.within.empty()) return {Index3(0), geometry.size()};
    const Vec3 size(geometry.size());
    const VoxelBox box{glm::clamp(glm::ceil(low - 1e-6), Vec3(0), size),
                       glm::clamp(glm::floor(high + 1e-6) + 1.0, Vec3(0), size)};
    if (box.isEmpty()) throw FileError(source, "none of its voxels lies in the box", "Choose a box within the volume.");
    return box;
}

VolumePtr croppedTo(const Volume& volume, const VoxelBox& box) {
    const bool isExact = !volume.hasResiduals();
    Voxels voxels(volume.voxels().type(), box.size());
    VolumeExtras extras;
    if (!isExact) extras.residuals.emplace(VoxelType::Float32, box.size());
    withVoxelType(voxels.type(), [&]<class T>(T) {
        parallelFor(box.size().z, [&](int k) {
            for (int j = 0; j < box.size().y; ++j) {
                std::memcpy(voxels.row<T>(j, k), volume.voxels().row<T>(box.low.y + j, box.low.z + k) + box.low.x,
                            box.size().x * sizeof(T));
                for (int i = 0; i < box.size().x && !isExact; ++i)
                    extras.residuals->row<float>(j, k)[i] = static_cast<float>(
                        volume.rescale().storedOf(volume.valueAt(box.low + Index3(i, j, k))) - voxels.row<T>(j, k)[i]);
            }
        });
    });
    std::vector<VolumePtr> channels = volume.colourChannels();
    for (VolumePtr& channel : channels) channel = croppedTo(*channel, box);
    return std::make_shared<const Volume>(std::move(voxels), geometryOf(volume.geometry(), box), volume.rescale(),
                                          volume.storedPadding(), channels, Volume::Meaning::Values, std::move(extras));
}

/// It has the same middle, and about the same extent.
Grid gridAt(const Grid& grid, const Vec3& spacingMm, const Path& source) {
    const Vec3 scale = spacingMm / grid.spacingMm();
    const Vec3 size = glm::max(glm::round(Vec3(grid.size) / scale), 1.0);
    if (size[dominantAxis(size)] > kMaxVoxelsPerAxis || size.x * size.y * size.z > kMaxVoxels / 4.0)
        throw FileError(source, "at that spacing it would have too many voxels",
                        "Choose a larger spacing, or crop it.");
    Grid result{size, grid.patientFromVoxel};
    for (int axis = 0; axis < 3; ++axis) result.patientFromVoxel.linear[axis] *= scale[axis];
    result.patientFromVoxel.offset += grid.centre() - result.centre();
    return result;
}

VolumePtr resampledTo(const Volume& volume, const Grid& grid, bool isLabels, Job& job) {
    const Interpolator values(volume);
    const Index3 parts = glm::clamp(glm::ceil(grid.spacingMm() / volume.geometry().spacingMm() - 1e-6), 1.0, 16.0);
    const double outside = volume.histogram().minimum();
    job.beginStage("Resampling", grid.size.z);
    return sampledVolume(
        grid,
        [&](const PatientPoint& centre) {
            if (isLabels) {
                const auto voxel = volume.geometry().nearestVoxel(centre);
                return voxel ? volume.valueAt(*voxel) : 0;
            }
            double sum = 0;
            int count = 0;
            for (int part = 0; part < parts.x * parts.y * parts.z; ++part) {
                const Vec3 place = Index3(part, part / parts.x, part / parts.x / parts.y) % parts;
                const auto value =
                    values.at(centre + grid.patientFromVoxel.linear * ((place + 0.5) / Vec3(parts) - 0.5));
                sum += value.value_or(0);
                count += value ? 1 : 0;
            }
            return count > 0 ? sum / count : outside;
        },
        job);
}

}  // namespace

DisplaySet resampledSeries(const DisplaySetPtr& source, const Resampling& resampling) {
    if (resampling.spacingMm && (source->isColour || !source->hasSpacing))
        throw FileError(source->source,
                        source->isColour ? "colour volumes are not resampled" : "its voxel size is unknown",
                        "Save it at its own spacing.");
    DisplaySet derived = *source;
    derived.isInterpolated = source->isInterpolated || (resampling.spacingMm && !source->geometry.isRegular());
    derived.load = [=](int frame, Job& job) {
        LoadedFrame loaded = source->load(frame, job);
        const VolumePtr whole = loaded.volume;
        if (!resampling.within.empty())
            loaded.volume = croppedTo(*whole, boxOf(whole->geometry(), resampling, source->source));
        if (resampling.spacingMm)
            loaded.volume =
                resampledTo(*whole, gridAt(loaded.volume->geometry().grid(), *resampling.spacingMm, source->source),
                            !source->segments.empty(), job);
        return loaded;
    };
    return derived;
}

}  // namespace trivox
