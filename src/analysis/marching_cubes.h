#pragma once

#include "analysis/mesh.h"
#include "volume/volume.h"

namespace trivox {

struct SurfaceRecipe {
    static constexpr int kMostSmoothingRounds = 200;

    double level = 0;  ///< In the volume's units.
    int smoothingRounds = 0;
    double keptFraction = 1;  ///< Of the triangles.

    bool operator==(const SurfaceRecipe&) const = default;
};

/// The surface round the acquired voxels at or above the level, with normals. It is closed, also at the volume's edge,
/// and empty when there is no such voxel. Throws Cancelled, and std::length_error past kMaxTriangles.
Mesh extractSurface(const Volume& volume, const SurfaceRecipe& recipe, Job& job);

}  // namespace trivox
