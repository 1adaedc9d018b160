#pragma once

#include "analysis/statistics.h"
#include "scene/presentation/slice_frame.h"

namespace trivox {

/// Of the slab's picture over a patch of voxels in `plane`. Each of them stands for the projection of the acquired
/// voxels before and behind it whose centres lie in the slab, but for those of `removed`, which may be null.
Statistics slabStatisticsOf(const Volume& volume, const Region& patch, const Plane& plane, const Slab& slab,
                            const Region* removed);

}  // namespace trivox
