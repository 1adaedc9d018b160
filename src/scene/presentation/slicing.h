#pragma once

#include "scene/model/scene.h"

namespace trivox {

// Where a scene's slice views cut its volumes. `view` is always a slice viewport.

/// The anatomical plane that is nearest to the planes with this normal.
Orientation orientationOf(const Vec3& normal);
const char* nameOf(Orientation plane);
Colour colourOf(Orientation plane);

/// The voxel axis across the slices as they were acquired: the thick one, or else the last.
int acquiredAxis(const Geometry& geometry);
/// The acquired plane, with its rows and columns turned to lie nearest to radiological convention.
SliceAxes acquiredAxes(const Geometry& geometry);

/// The acquired plane if it is of this kind, else the patient's.
SliceAxes homeAxesOf(const Geometry& geometry, Orientation kind);

/// The voxel layer that a view shows when it lies along the voxels.
struct SliceNumber {
    int axis = 2;
    int index = 0;
    int count = 1;

    /// Also those that are yet to be read.
    int countIn(const LoadedSeries& series) const {
        return axis == 2 && series.partOffset ? series.displaySet->geometry.size().z : count;
    }
    /// From 1, in the direction of the scanner's numbers.
    int shownIn(const LoadedSeries& series) const {
        if (axis != 2) return index + 1;
        const int inWhole = index + series.partOffset.value_or(0);
        return series.displaySet->isNumberedBackwards ? countIn(series) - inWhole : inWhole + 1;
    }
};
std::optional<SliceNumber> sliceNumberOf(const Scene& scene, ViewportId view);

/// Passes through the crosshair; along the voxels, through the nearest layer of them, so that none is resampled.
Plane slicePlaneOf(const Scene& scene, ViewportId view);
/// The plane of view `other`, in the patient space of `view`.
Plane planeSeenFrom(const Scene& scene, ViewportId view, ViewportId other);
/// How deep a view's picture is: its slab, or else its voxels.
double thicknessMmOf(const Scene& scene, ViewportId view);
SliceFrame sliceFrameOf(const Scene& scene, ViewportId view, const Vec2& size);
/// So that at 100% the monitor's pixels lie on the image's, and none is blended with its neighbour.
SliceFrame onWholePixels(SliceFrame frame, const Grid& grid);
/// After the convention, and the viewport's own turn and flip.
SliceAxes shownAxesOf(const Scene& scene, ViewportId view, SliceAxes axes);
/// How wide and how high a grid is in a picture.
Vec2 sidesMmOf(const Grid& grid, const SliceAxes& axes);
/// The pixel size at which `grid` fits a picture.
double fittingPixelMm(const Grid& grid, const SliceAxes& axes, const Vec2& size);

/// Steps through acquired slices in the order of their numbers, or of those of the oldest viewport that it is linked
/// to; off the voxel axes, by one voxel's depth.
void scrollSlices(Scene& scene, ViewportId view, int steps);

/// For a viewport that pages through frames: 1, or -1 where the wheel would otherwise run against its links.
int pagingSenseOf(const Scene& scene, ViewportId view);

/// Turns the other planes of a viewport's crosshair about its normal.
void turnOtherPlanes(Scene& scene, ViewportId view, double radians);
/// Turns all planes of its crosshair as one, by the least that gives `view` this normal or its opposite.
void turnPlaneTo(Scene& scene, ViewportId view, const Vec3& normal);
/// Turns the picture of `view` until the crosshair stands upright in it, and sets the other planes square to it.
void straightenView(Scene& scene, ViewportId view);

/// The slab of the active viewport; from a 3D view, that of the plane in use. Null when there is none.
const Slab* activeSlabOf(const Scene& scene);
Slab* activeSlabOf(Scene& scene);

/// Where a clip plane of 3D viewport `view` is now, also when it follows an MPR plane.
Plane resolvedPlane(const Scene& scene, ViewportId view, const ClipPlane& clip);
ClipRegion clipRegionOf(const Scene& scene, ViewportId view);
/// The 3D viewport whose clipping and lens any viewport has handles for; `kNoViewport` when there is none.
ViewportId clippedViewFor(const Scene& scene, ViewportId view);

}  // namespace trivox
