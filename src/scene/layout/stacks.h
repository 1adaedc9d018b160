#pragma once

#include "scene/model/scene.h"

namespace trivox {

/// Whether scrolling this viewport turns to other frames, since it shows a frame's one image.
bool pagesThroughFrames(const Viewport& viewport);
/// Whether it keeps to the plane of each image of an angled stack.
bool followsImages(const Viewport& viewport);
/// Turns such a viewport to the image that passes nearest to its position.
void wantNearestImage(Viewport& viewport);
/// Follows up any command: lays stacks on the images that they show.
void settleStacks(const Scene& before, Scene& scene);

}  // namespace trivox
