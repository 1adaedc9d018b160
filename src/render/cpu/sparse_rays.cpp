#include <hwy/highway.h>

#include <cstring>

#include "render/cpu/beam.h"
#include "render/cpu/kernels.h"

// Plain loops over the bytes of pixels, which the compiler turns into vectors.
HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {
namespace {

constexpr int kSparseSide = kTileSide / 2;
constexpr int kMargin = 2;
constexpr int kPatchRays = kSparseSide + 1 + 2 * kMargin;
constexpr int kPatchBytes = 4 * kPatchRays;
/// Of the fourth difference of a channel, which weighs the middle ray six times.
constexpr int kRoughness = 120;

/// The sparse rays of a tile, with those round it.
struct SparsePatch {
    std::uint8_t bytes[kPatchRays][kPatchBytes];
    float depthsMm[kPatchRays][kPatchRays];

    SparsePatch(const Frame& sparse, const PixelRect& known, const glm::ivec2& tile) {
        const glm::ivec2 first = tile / 2 - kMargin;
        const bool isWhole = first.x >= known.first.x && first.x + kPatchRays <= known.end.x;
        for (int y = 0; y < kPatchRays; ++y) {
            const std::size_t row = sparse.image.indexOf(0, std::clamp(first.y + y, known.first.y, known.end.y - 1));
            const auto copy = [&](int x, int count) TRIVOX_INLINED {
                const std::size_t from = row + std::clamp(first.x + x, known.first.x, known.end.x - 1);
                std::memcpy(&bytes[y][4 * x], &sparse.image.pixels[from], sizeof(std::uint32_t) * count);
                std::memcpy(&depthsMm[y][x], &sparse.depthMm[from], sizeof(float) * count);
            };
            if (isWhole) copy(0, kPatchRays);
            for (int x = 0; x < kPatchRays && !isWhole; ++x) copy(x, 1);
        }
    }
};

BlockSet roughBlocksOf(const SparsePatch& patch) {
    BlockSet blocks = 0;
    for (int y = 0; y <= kSparseSide; ++y) {
        const std::uint8_t* row = &patch.bytes[y + kMargin][4 * kMargin];
        std::uint8_t isRough[4 * (kSparseSide + 1)];
        for (int at = 0; at < std::ssize(isRough); ++at) {
            const auto along = [&](int step) HWY_ATTR {
                const auto sum = static_cast<std::int16_t>(6 * row[at] + row[at - 2 * step] + row[at + 2 * step] -
                                                           4 * (row[at - step] + row[at + step]));
                return sum > kRoughness || sum < -kRoughness;
            };
            isRough[at] = static_cast<std::uint8_t>(along(4)) | static_cast<std::uint8_t>(along(kPatchBytes));
        }
        // A block has three rays across and down, of which the outer ones are its neighbours' too.
        BlockSet inRow = 0;
        for (int block = 0; block < 8; ++block) {
            std::array<std::uint32_t, 3> rays{};
            std::memcpy(rays.data(), &isRough[8 * block], sizeof rays);
            inRow |= static_cast<BlockSet>((rays[0] | rays[1] | rays[2]) != 0) << block;
        }
        if (y < kSparseSide) blocks |= inRow << (8 * (y / 2));
        if (y > 0 && y % 2 == 0) blocks |= inRow << (8 * (y / 2 - 1));
    }
    return blocks;
}

/// Catmull-Rom, halfway from each of `count` bytes to the one that lies `step` on.
HWY_INLINE void halfway(const std::uint8_t* __restrict from, int step, int count, std::uint8_t* __restrict into) {
    for (int at = 0; at < count; ++at) {
        const auto sum =
            static_cast<std::int16_t>(9 * (from[at] + from[at + step]) - from[at - step] - from[at + 2 * step] + 8);
        into[at] = static_cast<std::uint8_t>(std::clamp<std::int16_t>(static_cast<std::int16_t>(sum >> 4), 0, 255));
    }
}

/// Across a step in depth, the first stands.
HWY_INLINE float halfwayMm(float first, float second, float mostStepMm) {
    return std::abs(first - second) < mostStepMm ? (first + second) / 2 : first;
}

}  // namespace

BlockSet busyBlocksOf(const RayPlan& plan, const glm::ivec2& tile, BlockSet among) {
    RunList ofTile(plan);
    RunList ofPatch(plan);
    ofPatch.fill();
    Beam(plan, tile, glm::ivec2(kTileSide)).narrow(ofPatch, ofTile);
    BlockSet blocks = 0;
    for (int y = 0; y < 8 && ofTile.count() > 0; y += 2) {
        for (int x = 0; x < 8; x += 2) {
            const BlockSet patch = among & BlockSet{0x303} << (8 * y + x);
            if (patch == 0) continue;
            Beam(plan, tile + glm::ivec2(x, y) * kBlockSide, glm::ivec2(2 * kBlockSide)).narrow(ofTile, ofPatch);
            if (ofPatch.count() > 0) blocks |= patch;
        }
    }
    return blocks;
}

BlockSet interpolateTile(const Frame& sparse, const PixelRect& known, float mostDepthStepMm, const glm::ivec2& tile,
                         Frame& frame) {
    const SparsePatch patch(sparse, known, tile);
    const BlockSet rough = roughBlocksOf(patch);
    if (rough == kAllBlocks) return rough;
    const glm::ivec2 size = glm::min(glm::ivec2(frame.image.size.width, frame.image.size.height) - tile, kTileSide);
    for (int y = 0; y < size.y; ++y) {
        const int from = y / 2 + kMargin;
        std::uint8_t between[kPatchBytes];
        if (y % 2 == 1) halfway(patch.bytes[from], kPatchBytes, kPatchBytes, between);
        const std::uint8_t* row = (y % 2 == 1 ? between : patch.bytes[from]) + std::ptrdiff_t{4} * kMargin;
        std::uint32_t even[kSparseSide];
        std::uint32_t odd[kSparseSide];
        std::memcpy(even, row, sizeof even);
        halfway(row, 4, sizeof odd, reinterpret_cast<std::uint8_t*>(odd));
        float downMm[kSparseSide + 1];
        for (int x = 0; x <= kSparseSide; ++x)
            downMm[x] = halfwayMm(patch.depthsMm[from][x + kMargin], patch.depthsMm[from + y % 2][x + kMargin],
                                  mostDepthStepMm);
        std::uint32_t pixels[kTileSide];
        float depthsMm[kTileSide];
        for (std::size_t x = 0; x < kSparseSide; ++x) {
            pixels[2 * x] = even[x];
            pixels[2 * x + 1] = odd[x];
            depthsMm[2 * x] = downMm[x];
            depthsMm[2 * x + 1] = halfwayMm(downMm[x], downMm[x + 1], mostDepthStepMm);
        }
        const std::size_t first = frame.image.indexOf(tile.x, tile.y + y);
        const auto copy = [&](int count) TRIVOX_INLINED {
            std::memcpy(&frame.image.pixels[first], pixels, sizeof(std::uint32_t) * count);
            std::memcpy(&frame.depthMm[first], depthsMm, sizeof(float) * count);
        };
        // A count that the compiler knows needs no call.
        size.x == kTileSide ? copy(kTileSide) : copy(size.x);
    }
    return rough;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
