#pragma once

#include "analysis/segmentation.h"
#include "scene/model/scene.h"

namespace trivox {

// Cuts change a series' mask, which only 3D views heed. Each of these returns the voxels to take out, on the layer's
// display grid, and throws Cancelled. The last two throw std::runtime_error, with words for the user, when they find
// nothing.

/// What is seen inside an outline in a 3D picture, at any depth; or what is not.
Region outlinedRegion(const Grid& grid, const Projection& projection, const std::vector<Vec2>& outline, bool isInside,
                      Job& job);
Region tableRegion(const Layer& layer, Job& job);
/// The structure at a point that the layer's 3D look would show, of the voxels outside `ignored`, which may be null.
Structure structureIn(const Layer& layer, const PatientPoint& point, const Region* ignored, Job& job);

/// Adds to the series' mask, if the series is still there.
void removeRegion(Scene& scene, const DisplaySetPtr& displaySet, const Region& region);
/// Takes out of it likewise.
void restoreRegion(Scene& scene, const DisplaySetPtr& displaySet, const Region& region);

}  // namespace trivox
