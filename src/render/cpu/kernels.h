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

/// Fills the tile whose top left pixel is given.
using TileMarcher = void (*)(const RayPlan& plan, int left, int top, Frame& frame);

TileMarcher marcherFor(const RayPlan& plan);

/// The samples that come after those of a film.
struct PathPass {
    const PathPlan& plan;
    std::span<const float> solidDepthsMm;
    std::vector<std::vector<glm::vec4>> draws;  ///< For each.
};

/// Adds those that the tile lacks.
void traceTile(const PathPass& pass, const glm::ivec2& corner, Film& film);

/// Fills one band of a slice through a regular volume.
void resliceBand(const Volume& volume, const SlicePlan& plan, int top, Image& image);

const char* instructionSetName();

}  // namespace trivox
