#pragma once

#include "scene/model/scene.h"

namespace trivox {

/// Turns the nearest of a viewport's MPR planes onto the acquired slices, or all onto the patient's axes.
void alignPlanes(Scene& scene, ViewportId view, bool toAcquiredSlices);
bool areOnAcquiredSlices(const Scene& scene, ViewportId view);
/// Turns and flips a slice until its rows and columns run most nearly in these directions.
void turnPictureTowards(Scene& scene, ViewportId view, const Vec3& right, const Vec3& down);
/// Fits the whole volume into a 3D view.
void viewFromSide(Scene& scene, ViewportId view, Side side);
/// Undoes pan, zoom and rotation.
void resetView(Scene& scene, ViewportId view);

}  // namespace trivox
