#pragma once

#include "interaction/overlays/crosshair.h"

namespace trivox {

/// Upright at the right edge, below the letter: 1, 2 or 5 times a power of ten long.
void drawScaleBar(const Vec2& size, double pixelMm, const DisplaySet& displaySet, Overlay& overlay);

/// The text and lines of a slice view. `frame` is in logical pixels.
Overlay sliceOverlay(const Scene& scene, ViewportId view, const SliceFrame& frame,
                     const std::optional<Vec2>& pointer = {}, double pixelRatio = 1);

}  // namespace trivox
