#pragma once

#include "core/job.h"
#include "volume/region.h"

namespace trivox {

struct Structure {
    Region region;
    double level = 0;  ///< From which on its voxels are connected.
};

/// The bright structure near `point` in a volume on a regular grid, with a rim that takes in its blurred edge. Values
/// below `faintest`, and the voxels of `removed`, which may be null, never join it. Nothing when there is none. Throws
/// Cancelled.
std::optional<Structure> structureAt(const Volume& volume, const PatientPoint& point, double faintest,
                                     const Region* removed, Job& job);

}  // namespace trivox
