#pragma once

#include "interaction/overlays/clip_handles.h"

namespace trivox {

/// The rim of the lens in a 3D view, or its ball's outline in a slice; with handles for its place and size.
void addLensHandles(const Scene& scene, ViewportId view, const Vec2& size, ClipHandles& into);

bool isOverLens(const Scene& scene, const PointerEvent& event);
/// Moves it across a 3D view, at its depth.
Drag lensDrag(const Scene& scene, const PointerEvent& start);
/// Moves it away from the eye, without changing its place in the picture.
void pushLens(Scene& scene, const PointerEvent& at, int steps);

}  // namespace trivox
