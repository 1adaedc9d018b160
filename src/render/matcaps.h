#pragma once

#include <cstdint>
#include <vector>

namespace trivox {

inline constexpr int kMatcapSide = 192;
/// The byte that leaves a tissue's colour as it is.
inline constexpr float kMatcapUnit = 170;

/// A picture of a ball for each style after Style::Lit, one below the other. A normal's right and up parts, from -1 to
/// 1, run along its rows and columns. From the lowest byte, a texel holds what red, green and blue are multiplied by,
/// and the white that is added.
const std::vector<std::uint32_t>& matcaps();

}  // namespace trivox
