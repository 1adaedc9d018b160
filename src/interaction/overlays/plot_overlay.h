#pragma once

#include "render/overlay.h"
#include "scene/measurement/measurements.h"

namespace trivox {

/// A graph with its axes. It reads out the point that is nearest to the pointer.
Overlay plotOverlay(const Graph& plot, const Vec2& size, const std::optional<Vec2>& pointer);

}  // namespace trivox
