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

/// The acquired plane if it is of this kind, else the patient's.
SliceAxes homeAxesOf(const Geometry& geometry, Anatomical kind);

/// The crosshair in the patient space of any view.
PatientPoint crosshairOf(const Scene& scene, std::size_t view);
void setCrosshair(Scene& scene, std::size_t view, const PatientPoint& point);

/// The voxel layer that a view shows when it lies along the voxels.
struct SliceNumber {
    int axis = 2;
    int index = 0;
    int count = 1;
};
std::optional<SliceNumber> sliceNumberOf(const Scene& scene, std::size_t view);

/// Passes through the crosshair; along the voxels, through the nearest layer of them, so that none is resampled.
Plane slicePlaneOf(const Scene& scene, std::size_t view);
/// The plane of view `other`, in the patient space of `view`.
Plane planeSeenFrom(const Scene& scene, std::size_t view, std::size_t other);
/// How deep a view's picture is: its slab, or else its voxels.
double thicknessMmOf(const Scene& scene, std::size_t view);
SliceFrame sliceFrameOf(const Scene& scene, std::size_t view, const Vec2& size);
/// The pixel size at which `grid` fits a picture.
double fittingPixelMm(const Grid& grid, const SliceAxes& axes, const Vec2& size);

/// Moves the crosshair to `point`, or to the nearest place in the volume of `view`.
void moveCrosshair(Scene& scene, std::size_t view, const PatientPoint& point);
/// Steps through acquired slices in the order of their numbers; off the voxel axes, by one voxel's depth.
void scrollSlices(Scene& scene, std::size_t view, int steps);

/// Turns the other main views about the normal of main view `view`.
void turnOtherPlanes(Scene& scene, std::size_t view, double radians);
/// Turns all main views as one, by the least that gives `view` this normal or its opposite.
void turnPlaneTo(Scene& scene, std::size_t view, const Vec3& normal);
/// Turns the picture of `view` until the crosshair stands upright in it, and sets the other planes square to it.
void straightenView(Scene& scene, std::size_t view);

/// Where one of a layer's clip planes is now, also when it is tied to a view.
Plane resolvedPlane(const Scene& scene, const Layer& layer, const ClipPlane& clip);
ClipRegion clipRegionOf(const Scene& scene, const Layer& layer);

}  // namespace trivox
