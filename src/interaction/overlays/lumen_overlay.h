#pragma once

#include "interaction/overlays/clip_handles.h"

namespace trivox {

/// In a curved picture, the lumen's edges, the plot of its diameters and the references; in a cross-section, its
/// outline. Empty for any other viewport, and for a curve whose lumen is not measured.
ClipHandles lumenHandlesOf(const Scene& scene, ViewportId view, const Vec2& size);

}  // namespace trivox
