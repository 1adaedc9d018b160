#pragma once

#include "render/overlay.h"
#include "scene/measurement/measurements.h"

namespace trivox {

/// A graph with its axes. It reads out the point that is nearest to the pointer.
Overlay plotOverlay(const Graph& plot, const Vec2& size, const std::optional<Vec2>& pointer);
/// With these in place of the graph's points.
Overlay plotOverlay(const Graph& plot, const std::vector<PlotCurve>& curves, const Vec2& size,
                    const std::optional<Vec2>& pointer);

}  // namespace trivox
