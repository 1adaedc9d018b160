#pragma once

#include "volume/volume.h"

namespace trivox {

/// As the volume's cell ranges, with a cell for every voxel: tighter, at twice the memory of 16-bit voxels.
CellRanges voxelRangesOf(const Volume& volume);

}  // namespace trivox
