#pragma once

#include <vector>

namespace trivox {

inline constexpr int kBlueNoiseSide = 32;

/// A square tile of evenly distributed numbers between 0 and 1, in which neighbours differ as much as possible.
const std::vector<float>& blueNoise();

}  // namespace trivox
