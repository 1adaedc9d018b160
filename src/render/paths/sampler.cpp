#include "render/paths/sampler.h"

#include <array>

#include "render/blue_noise.h"

namespace trivox {
namespace {

/// Flips each bit or not, by the bits above it.
std::uint32_t scrambled(std::uint32_t bits, std::uint32_t key) {
    std::uint32_t flips = 0;
    for (int depth = 0; depth < 32; ++depth) {
        const auto above = static_cast<std::uint32_t>((bits | std::uint64_t{1} << 32) >> (32 - depth));
        flips |= (hashOf(above ^ key) & 1) << (31 - depth);
    }
    return bits ^ flips;
}

glm::vec2 sobolPoint(std::uint32_t index, std::uint32_t key) {
    index = scrambled(index, key);
    glm::uvec2 point(0);
    for (glm::uvec2 column(1U << 31); index != 0; index >>= 1, column = {column.x >> 1, column.y ^ column.y >> 1}) {
        if ((index & 1) != 0) point ^= column;
    }
    return glm::vec2(scrambled(point.x, hashOf(key + 1)) >> 8, scrambled(point.y, hashOf(key + 2)) >> 8) * 0x1p-24F;
}

}  // namespace

std::uint32_t hashOf(std::uint32_t bits) {
    bits = (bits ^ bits >> 16) * 0x85EBCA6B;
    bits = (bits ^ bits >> 13) * 0xC2B2AE35;
    return bits ^ bits >> 16;
}

std::vector<glm::vec4> samplesOf(std::uint32_t seed, int sample, int sets) {
    const auto pairOf = [&](int pair) { return sobolPoint(sample, hashOf(hashOf(seed) + pair + 1)); };
    std::vector<glm::vec4> draws(sets);
    for (int set = 0; set < sets; ++set) draws[set] = {pairOf(2 * set), pairOf(2 * set + 1)};
    return draws;
}

const std::vector<std::uint32_t>& drawShifts() {
    static const std::vector<std::uint32_t> shifts = [] {
        constexpr std::array<glm::ivec2, 4> kOffsets{{{0, 0}, {16, 5}, {7, 17}, {23, 22}}};
        std::vector<std::uint32_t> tile(blueNoise().size());
        for (int index = 0; index < std::ssize(tile); ++index) {
            for (const glm::ivec2& offset : kOffsets) {
                const glm::ivec2 at = (glm::ivec2(index, index / kBlueNoiseSide) + offset) % kBlueNoiseSide;
                tile[index] =
                    tile[index] << 8 | static_cast<std::uint8_t>(256 * blueNoise()[at.y * kBlueNoiseSide + at.x]);
            }
        }
        return tile;
    }();
    return shifts;
}

}  // namespace trivox
