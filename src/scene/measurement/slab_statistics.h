#pragma once

#include "analysis/statistics.h"
#include "scene/presentation/slice_frame.h"

namespace trivox {

/// Of the slab's picture over a patch of voxels in `plane`. Each of them stands for the projection of the acquired
/// voxels before and behind it whose centres lie in the slab.
Statistics slabStatisticsOf(const Volume& volume, const Region& patch, const Plane& plane, const Slab& slab);

}  // namespace trivox
