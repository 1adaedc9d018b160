#pragma once

#include "render/paths/film.h"
#include "render/paths/path_plan.h"
#include "render/renderer.h"

namespace trivox {

// Each of these runs the best instruction set that the processor has.

/// The side of the squares that a 3D picture is shared out in.
inline constexpr int kTileSide = 32;
/// The height of the bands that a slice is shared out in.
inline constexpr int kBandRows = 16;

/// A tile has 8 × 8 blocks, and a bit for each, row by row.
inline constexpr int kBlockSide = 4;
using BlockSet = std::uint64_t;
inline constexpr BlockSet kAllBlocks = ~BlockSet{0};

/// Casts the rays of some blocks of the tile whose top left pixel is given.
using TileMarcher = void (*)(const RayPlan& plan, const glm::ivec2& tile, BlockSet blocks, Frame& frame);

TileMarcher marcherFor(const RayPlan& plan);

/// Fills a tile from a frame of every second ray across and down, which is defined in `known`. Returns the blocks where
/// that is too rough to go by.
BlockSet interpolateTile(const Frame& sparse, const PixelRect& known, float mostDepthStepMm, const glm::ivec2& tile,
                         Frame& frame);

/// Those of some blocks of a tile whose rays may meet a cell that is not clear.
BlockSet busyBlocksOf(const RayPlan& plan, const glm::ivec2& tile, BlockSet among);

/// The samples that come after those of a film.
struct PathPass {
    const PathPlan& plan;
    std::span<const float> solidDepthsMm;
    std::vector<std::vector<glm::vec4>> draws;  ///< For each.
};

/// Adds those that the tile lacks.
void traceTile(const PathPass& pass, const glm::ivec2& corner, Film& film);

/// Where a slice goes: greys to `pixels`, or else the volume's values to `values`.
struct SliceTarget {
    PixelSize size;
    std::uint32_t* pixels = nullptr;
    float* values = nullptr;
    LinearMap valueFromStored = {};
    float valueOutside = 0;
};

/// Fills one band of a slice through a regular volume.
void resliceBand(const Volume& volume, const SlicePlan& plan, int top, const SliceTarget& target);

const char* instructionSetName();

}  // namespace trivox
