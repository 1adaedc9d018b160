#pragma once

#include "render/overlay.h"
#include "scene/model/scene.h"

namespace trivox {

/// At the left edge, one for each volume that a view shows through a colour map; in a fused slice, for its base too.
void drawColourBars(const Scene& scene, ViewportId view, const Vec2& size, Overlay& overlay);

}  // namespace trivox
