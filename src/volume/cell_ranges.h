#pragma once

#include <cstdint>
#include <vector>

#include "volume/rescale.h"
#include "volume/voxels.h"

namespace trivox {

/// Bounds on every trilinear sample in each cube of 4³ voxels: what renderers skip empty space by.
struct CellRanges {
    static constexpr int kShift = 2;
    static constexpr int kVoxelsPerCell = 1 << kShift;

    Index3 size{0};
    /// Bounds are 16-bit levels, rounded outwards. For integer voxels a level is the stored number.
    Rescale storedFromLevel;
    std::vector<std::uint16_t> lowest;
    std::vector<std::uint16_t> highest;

    /// Voxels that are not finite count as `storedMinimum`.
    static CellRanges of(const Voxels& voxels, double storedMinimum, double storedMaximum);
};

class Volume;
/// As the volume's cell ranges, with a cell for every voxel: tighter, at twice the memory of 16-bit voxels.
CellRanges voxelRangesOf(const Volume& volume);

}  // namespace trivox
