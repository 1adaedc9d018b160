#pragma once

#include "scene/scene.h"

namespace trivox {

/// Whether scrolling this view turns to other frames, since it shows a frame's one image.
bool pagesThroughFrames(const Scene& scene, std::size_t view);
/// Whether the view keeps to the plane of each image of an angled stack.
bool followsImages(const Scene& scene, std::size_t view);
/// Turns such views to the image on show, and takes the crosshair along.
void settleStackViews(Scene& scene);

}  // namespace trivox
