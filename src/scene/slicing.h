#pragma once

#include "scene/scene.h"

namespace trivox {

// Where a scene's slice views cut its volumes. `view` is always the index of a slice view.

/// The anatomical plane that is nearest to the planes with this normal.
Anatomical anatomicalOf(const Vec3& normal);
const char* nameOf(Anatomical plane);
Colour colourOf(Anatomical plane);

/// The voxel axis across the slices as they were acquired: the thick one, or else the last.
int acquiredAxis(const Geometry& geometry);
/// The acquired plane, with its rows and columns turned to lie nearest to radiological convention.
SliceAxes acquiredAxes(const Geometry& geometry);

/// The voxel layer that a view shows when it lies along the voxels.
struct SliceNumber {
    int axis = 2;
    int index = 0;
    int count = 1;
};
std::optional<SliceNumber> sliceNumberOf(const Scene& scene, std::size_t view);

/// Passes through the crosshair; along the voxels, through the nearest layer of them, so that none is resampled.
Plane slicePlaneOf(const Scene& scene, std::size_t view);
SliceFrame sliceFrameOf(const Scene& scene, std::size_t view, const Vec2& size);
/// The pixel size at which `grid` fits a picture.
double fittingPixelMm(const Grid& grid, const SliceAxes& axes, const Vec2& size);

/// Moves the crosshair to `point`, or to the nearest place in the volume of `view`.
void moveCrosshair(Scene& scene, std::size_t view, const PatientPoint& point);
/// Steps through acquired slices in the order of their numbers; off the voxel axes, by one voxel's depth.
void scrollSlices(Scene& scene, std::size_t view, int steps);

/// Where a clip plane is now, also when it is tied to a view.
Plane resolvedPlane(const Scene& scene, const ClipPlane& clip);
ClipRegion clipRegionOf(const Scene& scene, const Layer& layer);

}  // namespace trivox
