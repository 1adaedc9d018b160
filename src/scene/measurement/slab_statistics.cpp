#include "scene/measurement/slab_statistics.h"

namespace trivox {
namespace {

/// NaN when none of the voxels has a value.
double projectedAt(const Volume& volume, const Index3& middle, const Plane& plane, const Slab& slab, double stepMm,
                   const Region* removed) {
    const Geometry& geometry = volume.geometry();
    const auto centreOf = [&](const Index3& voxel) { return geometry.patientFromVoxel(VoxelPoint::at(Vec3(voxel))); };
    const double reachMm = std::min(slab.thicknessMm / 2, 2 * geometry.grid().radiusMm());
    const int steps = static_cast<int>(reachMm / stepMm) + 1;
    const PatientPoint start = centreOf(middle);
    double combined = NAN;
    int count = 0;
    Index3 last(-1);
    for (int step = -steps; step <= steps; ++step) {
        const auto voxel = geometry.nearestVoxel(start + plane.normal * (step * stepMm));
        if (!voxel || std::exchange(last, *voxel) == *voxel) continue;
        const double value = volume.valueAt(*voxel);
        const bool isInSlab = *voxel == middle || std::abs(plane.distanceMm(centreOf(*voxel))) <= reachMm * (1 + 1e-9);
        if (!isInSlab || !std::isfinite(value) || (removed != nullptr && removed->contains(*voxel))) continue;
        if (++count == 1) combined = value;
        if (slab.mode == SlabMode::Mean) combined += (value - combined) / count;
        if (slab.mode == SlabMode::Maximum) combined = std::max(combined, value);
        if (slab.mode == SlabMode::Minimum) combined = std::min(combined, value);
    }
    return combined;
}

}  // namespace

Statistics slabStatisticsOf(const Volume& volume, const Region& patch, const Plane& plane, const Slab& slab,
                            const Region* removed) {
    const Geometry& geometry = volume.geometry();
    // One layer of voxels a step, so that none is passed over.
    const Vec3 voxelsPerMm = glm::abs(geometry.grid().patientFromVoxel.inverse().linear * plane.normal);
    const double stepMm = (geometry.isRegular() ? 1 : 0.25) / voxelsPerMm[dominantAxis(voxelsPerMm)];
    std::vector<Index3> middles;
    patch.forEachVoxel([&](const Index3& voxel) { middles.push_back(voxel); });
    std::vector<double> values(middles.size());
    parallelFor(static_cast<int>(middles.size()),
                [&](int index) { values[index] = projectedAt(volume, middles[index], plane, slab, stepMm, removed); });

    Statistics result;
    double squares = 0;
    for (const double value : values) {
        if (std::isnan(value)) continue;
        if (result.voxels++ == 0) result.minimum = result.maximum = value;
        result.minimum = std::min(result.minimum, value);
        result.maximum = std::max(result.maximum, value);
        const double apart = value - result.mean;
        result.mean += apart / static_cast<double>(result.voxels);
        squares += apart * (value - result.mean);
    }
    if (result.voxels > 0) result.standardDeviation = std::sqrt(squares / static_cast<double>(result.voxels));
    return result;
}

}  // namespace trivox
