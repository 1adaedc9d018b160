#pragma once

#include "interaction/overlays/clip_handles.h"

namespace trivox {

// The picture along a curve, and its cross-sections.

Overlay curvedOverlay(const Scene& scene, ViewportId view, const Vec2& size, const std::optional<Vec2>& pointer);
/// The dots that turn the picture about the curve, and the curve's own points.
std::vector<Handle> curvedHandles(const Scene& scene, ViewportId view, const Vec2& size);
/// Moves the cross-sections along the curve.
Drag alongCurveDrag(const Scene& scene, ViewportId view, const Vec2& size);
bool isOverSectionLine(const Scene& scene, const PointerEvent& event);

/// Marks the curve in a cross-section, and the direction in which the curved picture cuts it. Returns the view's title.
std::string drawSectionMarks(const Scene& scene, ViewportId view, const SliceFrame& frame, Overlay& overlay);

}  // namespace trivox
