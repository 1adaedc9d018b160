#pragma once

#include <functional>

#include "render/overlay.h"
#include "render/renderer.h"
#include "scene/model/scene.h"

namespace trivox {

/// The square round the pointer in a slice: at 100%, or at twice the viewport's scale where that is more.
/// `pixelRatio` is the device's pixels for a logical one.
Overlay magnifierOverlay(const Scene& scene, ViewportId view, const Vec2& size, const Vec2& pointer, double pixelRatio,
                         Renderer& renderer);

}  // namespace trivox
