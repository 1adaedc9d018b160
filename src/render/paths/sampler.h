#pragma once

#include <cstdint>
#include <glm/vec4.hpp>
#include <vector>

#include "core/space.h"

namespace trivox {

// A path's choices are made by sets of four numbers between 0 and 1. All pixels share the sets of one sample, and each
// shifts them by blue noise. A pixel's samples are thus spread evenly, and so are its neighbours' errors.

/// Mixes the bits thoroughly.
std::uint32_t hashOf(std::uint32_t bits);

/// What a sample's independent random numbers start from.
inline std::uint32_t sampleKeyOf(std::uint32_t seed, int sample) {
    return hashOf(hashOf(~seed) + sample);
}

/// Each pair of numbers runs through its own shuffled and Owen-scrambled Sobol sequence, as `sample` counts up.
std::vector<glm::vec4> samplesOf(std::uint32_t seed, int sample, int sets);

/// A tile of kBlueNoiseSide², with a shift in 256ths in each byte.
const std::vector<std::uint32_t>& drawShifts();
/// Each set reads the tile this much farther on.
inline constexpr glm::ivec2 kShiftPerSet{11, 6};

}  // namespace trivox
