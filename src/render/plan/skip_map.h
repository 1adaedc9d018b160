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
std::vector<std::uint8_t> clearanceMap(const CellRanges& cells, const VisibleLevels& visible, int marginCells = 0,
                                       const std::vector<float>* guestExtinctions = nullptr);

/// What a projection looks for. The lowest levels are turned upside down, as 65535 less each.
enum class Extreme { None, Highest, Lowest };

inline constexpr std::uint16_t kVisibleCeiling = 65535;

/// Per cell, a level that a ray can pass it by. Without an extreme, that is 0 for a clear cell, and for others their
/// highest level, 1 at least. With one, it is the extreme level, or kVisibleCeiling for a cell that is not clear.
/// So is a cell with guests. Spare entries follow, so that a block of 2 × 2 × 2 can be loaded from any cell on.
std::vector<std::uint16_t> ceilingMap(const CellRanges& cells, const VisibleLevels& visible, Extreme extreme,
                                      const std::vector<float>* guestExtinctions = nullptr);

/// How many cells the wide bound of a peak map reaches in every direction.
inline constexpr int kPeakReachCells = 2;

/// Per cell, its extreme level in the low 16 bits, and the extreme within kPeakReachCells in the high 16.
std::vector<std::uint32_t> peakMap(const CellRanges& cells, Extreme extreme);

}  // namespace trivox
