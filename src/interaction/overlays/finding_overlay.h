#pragma once

#include "render/overlay.h"
#include "scene/model/scene.h"

namespace trivox {

/// For the segments that are findings, and the one that a click has just found: axes and figures, in the slice that
/// has them.
void drawSegmentFindings(const Scene& scene, ViewportId view, const Vec2& size, Overlay& overlay);

}  // namespace trivox
