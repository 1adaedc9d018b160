#pragma once

#include "core/job.h"
#include "volume/region.h"

// With balls in millimetres between voxel centres, exactly, on any geometry. All of these throw Cancelled.
namespace trivox {

Region dilated(const Region& region, const Geometry& geometry, double radiusMm, Job& job);
/// The volume's edge wears nothing away.
Region eroded(const Region& region, const Geometry& geometry, double radiusMm, Job& job);
/// Without what is too thin to hold the ball.
Region opened(const Region& region, const Geometry& geometry, double radiusMm, Job& job);
/// With the gaps that are too narrow for it.
Region closed(const Region& region, const Geometry& geometry, double radiusMm, Job& job);
/// A median filter: the voxels round which most of the ball belongs to the region.
Region smoothed(const Region& region, const Geometry& geometry, double radiusMm, Job& job);

/// For the boxes of `Region::dilated`.
inline Index3 reachOf(const Grid& grid, double distanceMm, int leastVoxels) {
    return glm::clamp(glm::round(distanceMm / grid.spacingMm()), 1.0 * leastVoxels, 24.0);
}

}  // namespace trivox
