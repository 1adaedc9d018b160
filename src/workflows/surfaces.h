#pragma once

#include "analysis/marching_cubes.h"
#include "scene/model/scene.h"

namespace trivox {

struct NewSurface {
    Surface surface;
    std::vector<std::string> warnings;
};

/// Both throw FileError and Cancelled. `removed`, which may be null, is left out.
NewSurface makeSurface(const DisplaySet& displaySet, const Volume& volume, const Region* removed,
                       const SurfaceRecipe& recipe, Job& job);
/// `grid` is that of the volume that it is to be shown in.
NewSurface importSurface(const Path& path, const Grid& grid, Job& job);

/// Gives it the next colour. Throws FileError past kMaxSurfaces.
void addSurface(Layer& layer, Surface surface);

}  // namespace trivox
