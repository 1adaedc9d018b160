#pragma once

#include <optional>

#include "volume/region.h"

namespace trivox {

// Regions of acquired voxels, and their figures. A voxel is inside a shape when its centre is.

Region ballOf(const Geometry& geometry, const PatientPoint& centre, double radiusMm);
/// Of the layer of voxels that is nearest to `plane`, those that lie over a shape in it, which `isInside` tells.
/// The shape must lie within `radiusMm` of the plane's point.
Region patchOf(const Geometry& geometry, const Plane& plane, double radiusMm,
               const std::function<bool(const PatientPoint&)>& isInside);

/// Voxels that are not finite are left out. Without any others, all figures are 0.
struct Statistics {
    std::uint64_t voxels = 0;
    double volumeMl = 0;
    double mean = 0;
    double standardDeviation = 0;  ///< Divides by the count.
    double minimum = 0, maximum = 0;
    Index3 brightest{0};
};

Statistics statisticsOf(const Volume& volume, const Region& region);

/// The highest mean in a ball of 1 ml that is centred on a voxel of the region (PERCIST's SUVpeak). Voxels count by
/// their share in the ball, which must lie within the volume.
std::optional<double> peakOf(const Volume& volume, const Region& region);
/// The part of a region that is at or above `lowest`, and is 6-connected to the voxel `seed`.
Region partAbove(const Volume& volume, const Region& region, double lowest, const Index3& seed);

}  // namespace trivox
