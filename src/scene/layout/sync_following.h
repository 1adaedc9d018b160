#pragma once

#include "scene/model/scene.h"

namespace trivox {

/// Makes one property of a viewport agree with that of another. Position is for `positions.h`.
void follow(const Scene& scene, const Viewport& leader, Viewport& follower, Sync property);

/// Between volumes that have no space in common, the same side is shown at the same size on the screen.
Camera cameraFor(const Scene& scene, const Layer& to, const Layer& from, Camera camera);

/// The viewport whose field a slice viewport shows, and so the one that panning and zooming in it change.
ViewportId zoomLeaderOf(const Scene& scene, ViewportId view);

/// Turns the base to another frame, with its frame group. The voxels come later.
void wantFrame(Scene& scene, ViewportId view, int frame);

}  // namespace trivox
