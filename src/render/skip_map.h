#pragma once

#include <cstdint>
#include <vector>

#include "transfer/transfer_table.h"
#include "volume/volume.h"

namespace trivox {

/// The runs, first and last, in which a transfer function is not clear. They count half levels: `2 * n` is level `n`
/// itself, and `2 * n + 1` stands for all values between it and the next, which interpolation reaches.
using VisibleLevels = std::vector<std::pair<int, int>>;

/// Where `table`, which may be null, is not clear; and all of `ranges` besides.
VisibleLevels visibleLevelsOf(const Volume& volume, const TransferTable* table, const std::vector<Window>& ranges);

/// Per cell, the Chebyshev distance in cells to the nearest one that may hold a visible sample. Three spare bytes
/// follow, so that an entry can be loaded as 32 bits. `marginCells` is taken off, for steps that look that far round
/// their middle.
std::vector<std::uint8_t> clearanceMap(const CellRanges& cells, const VisibleLevels& visible, int marginCells = 0);

/// How many cells the wide bound of a peak map reaches in every direction.
inline constexpr int kPeakReachCells = 2;

/// Per cell, its highest level in the low 16 bits, and the highest within kPeakReachCells in the high 16.
/// Upside down, it holds 65535 less the lowest levels.
std::vector<std::uint32_t> peakMap(const CellRanges& cells, bool isUpsideDown);

}  // namespace trivox
