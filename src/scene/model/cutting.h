#pragma once

#include "scene/model/scene.h"
#include "segmentation/automatic/structure.h"

namespace trivox {

// Cuts are segments that 3D views leave out. Each of these returns the voxels to take out, on the layer's
// display grid, and throws Cancelled. The last two throw std::runtime_error, with words for the user, when they find
// nothing.

/// What is seen inside an outline in a 3D picture, at any depth; or what is not.
Region outlinedRegion(const Grid& grid, const Projection& projection, const std::vector<Vec2>& outline, bool isInside,
                      Job& job);
Region tableRegion(const Layer& layer, Job& job);
/// The structure at a point that the layer's 3D look would show, of the voxels outside `ignored`, which may be null.
Structure structureIn(const Layer& layer, const PatientPoint& point, const Region* ignored, Job& job);

/// The voxels whose centres clipping leaves.
Region regionWithin(const ClipRegion& clip, const Geometry& geometry);

enum class CutKind { Scalpel, Table, Structure };

/// Adds to the series' cut of that kind, if the series is still there.
void removeRegion(Scene& scene, const DisplaySetPtr& displaySet, CutKind kind, const Region& region);
/// Takes out of all its cuts likewise.
void restoreRegion(Scene& scene, const DisplaySetPtr& displaySet, const Region& region);
/// Deletes its cuts, and lets its other segments remove nothing.
void restoreAll(Scene& scene, const DisplaySetPtr& displaySet);
/// An empty one.
Segment cutOf(CutKind kind, const Grid& grid);

}  // namespace trivox
