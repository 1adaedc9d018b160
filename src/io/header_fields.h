#pragma once

#include <optional>
#include <string_view>

#include "study/display_set.h"

// What the headers of most formats give: frame counts, a grid and its unit.

namespace trivox {

inline constexpr std::int64_t kMaxFrames = 100'000;

/// Throws FileError for a count outside the limits.
int checkedFrameCount(const Path& path, std::int64_t frames);

/// Multiplies the frames by an axis that is not in space, within the same limits.
void addFrameAxis(DisplaySet& displaySet, std::int64_t size);

/// Along the axes x, y and z.
Grid plainGrid(const Index3& size, const Vec3& spacingMm, const Vec3& originMm = Vec3(0));
/// Throws FileError when the grid spans no volume.
void setGrid(DisplaySet& displaySet, const Grid& grid);

/// Millimetres per unit of this name; nothing for an unknown one.
std::optional<double> millimetresPer(std::string_view unit);

}  // namespace trivox
