#pragma once

#include "core/job.h"
#include "volume/region.h"

namespace trivox {

struct Structure {
    Region region;
    double level = 0;  ///< From which on its voxels are connected.
};

// These take a volume on a regular grid, and throw Cancelled.

/// What is not the patient in a CT in Hounsfield units: table, mattress, head holder and the air round them. Nothing
/// when there is no body to be found.
std::optional<Region> surroundingsOfBody(const Volume& volume, Job& job);

/// The bright structure near `point`, with a rim that takes in its blurred edge. Values below `faintest`, and the
/// voxels of `removed`, which may be null, never join it. Nothing when there is none.
std::optional<Structure> structureAt(const Volume& volume, const PatientPoint& point, double faintest,
                                     const Region* removed, Job& job);

}  // namespace trivox
