#pragma once

#include "interaction/pointer.h"

namespace trivox {

// Each of these begins a drag at `start`.

/// Right widens the window, and down raises its level.
Drag windowDrag(const Scene& scene, const PointerEvent& start);
Drag panDrag(const Scene& scene, const PointerEvent& start);
/// Up zooms in, about the starting point.
Drag zoomDrag(const Scene& scene, const PointerEvent& start);
Drag scrollDrag(const Scene& scene, const PointerEvent& start);
/// The crosshair follows the pointer in a slice view.
Drag crosshairDrag(const PointerEvent& start);
/// Moves only the plane of view `other`, by its line in a slice view.
Drag planeLineDrag(const Scene& scene, const PointerEvent& start, std::size_t other);
Drag arcballDrag(const Scene& scene, const PointerEvent& start);
/// Right widens the transfer function or the projection window, and down shifts it to higher values.
Drag transferDrag(const Scene& scene, const PointerEvent& start);

/// In a slice view, the point under the pointer stays put.
void zoomView(Scene& scene, const PointerEvent& at, double factor);

}  // namespace trivox
