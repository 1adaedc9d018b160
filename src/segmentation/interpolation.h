#pragma once

#include "core/job.h"
#include "volume/region.h"

namespace trivox {

/// With the empty slices between drawn ones filled by blending their signed distances (Raya and Udupa, 1990), along
/// the voxel axis that has most such slices. Throws Cancelled.
Region interpolatedBetweenSlices(const Region& region, const Geometry& geometry, Job& job);

}  // namespace trivox
