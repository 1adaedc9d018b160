#pragma once

#include "analysis/marching_cubes.h"
#include "scene/model/scene.h"

namespace trivox {

struct NewSurface {
    Surface surface;
    std::vector<std::string> warnings;
};

/// Which voxels a surface goes round.
struct SurfaceParts {
    bool keepsLargest = false;
    bool fillsCavities = false;
    RegionPtr removed = {};  ///< On the display grid; may be null.
    ClipRegion clip = {};
};

/// What the 3D view in use cuts, crops and clips, and hides of the parts that have been found.
SurfaceParts partsOnShow(const Scene& scene);

// These throw FileError and Cancelled.

NewSurface makeSurface(const DisplaySet& displaySet, const Volume& volume, const SurfaceParts& parts,
                       const SurfaceRecipe& recipe, Job& job);
/// The recipe's level plays no part.
NewSurface makeSurface(const DisplaySet& displaySet, const Segment& segment, const SurfaceParts& parts,
                       SurfaceRecipe recipe, Job& job);
/// `grid` is that of the volume that it is to be shown in.
NewSurface importSurface(const Path& path, const Grid& grid, Job& job);

/// Gives it the next colour. Throws FileError past kMaxSurfaces.
void addSurface(Layer& layer, Surface surface);

}  // namespace trivox
