#include "render/blue_noise.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

namespace trivox {
namespace {

constexpr int kCount = kBlueNoiseSide * kBlueNoiseSide;

/// Ranks pixels by always filling the largest void, as in Ulichney's void-and-cluster method (1993).
std::vector<float> makeBlueNoise() {
    constexpr float kSigmaPixels = 1.6F;
    std::vector<float> falloff(kCount);
    std::vector<float> crowding(kCount);
    std::minstd_rand random(1);
    for (int index = 0; index < kCount; ++index) {
        const int dx = std::min(index % kBlueNoiseSide, kBlueNoiseSide - index % kBlueNoiseSide);
        const int dy = std::min(index / kBlueNoiseSide, kBlueNoiseSide - index / kBlueNoiseSide);
        falloff[index] = std::exp(-static_cast<float>(dx * dx + dy * dy) / (2 * kSigmaPixels * kSigmaPixels));
        // Without an uneven start, the voids would fill in a lattice.
        crowding[index] = static_cast<float>(random() % 1000) * 1e-4F;
    }
    std::vector<float> noise(kCount);
    for (int rank = 0; rank < kCount; ++rank) {
        const auto chosen = static_cast<int>(std::ranges::min_element(crowding) - crowding.begin());
        noise[chosen] = (static_cast<float>(rank) + 0.5F) / kCount;
        crowding[chosen] = std::numeric_limits<float>::infinity();
        for (int index = 0; index < kCount; ++index) {
            crowding[index] +=
                falloff[((index - chosen) & (kBlueNoiseSide - 1)) +
                        kBlueNoiseSide * ((index / kBlueNoiseSide - chosen / kBlueNoiseSide) & (kBlueNoiseSide - 1))];
        }
    }
    return noise;
}

}  // namespace

const std::vector<float>& blueNoise() {
    static const std::vector<float> noise = makeBlueNoise();
    return noise;
}

}  // namespace trivox
