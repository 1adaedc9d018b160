#pragma once

#include "render/overlay.h"
#include "render/renderer.h"
#include "scene/model/scene.h"

namespace trivox {

/// Everything over the picture of any view. `frame` may be null. With a pointer, a slice reads out the value under it
/// and offers the crosshair's handles. `pixelRatio` is the picture's pixels for one logical pixel.
Overlay viewOverlay(const Scene& scene, ViewportId view, const Vec2& size, const Frame* frame,
                    const std::optional<Vec2>& pointer = {}, double pixelRatio = 1);
Colour colourOf(const Viewport& view);

}  // namespace trivox
