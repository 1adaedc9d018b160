#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace trivox {

// Bit `a` of a cube's corner is set at the high end of axis `a`. An edge is `3 * corner + axis`, from its low corner.

using CubeTriangle = std::array<std::uint8_t, 3>;

/// For each set of corners that are inside, the triangles between them and the rest, by the edges that they touch.
/// They face outwards, and meet those of any neighbouring cube without a gap.
const std::array<std::vector<CubeTriangle>, 256>& cubeCases();

}  // namespace trivox
