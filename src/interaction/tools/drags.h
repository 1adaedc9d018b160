#pragma once

#include "interaction/pointer.h"

namespace trivox {

inline constexpr double kZoomPerNotch = 1.12;

// Each of these begins a drag at `start`.

/// Right widens the window, and down raises its level.
Drag windowDrag(const Scene& scene, const PointerEvent& start);
/// The same for the first volume that is fused onto the view's.
Drag fusedWindowDrag(const Scene& scene, const PointerEvent& start);
Drag panDrag(const Scene& scene, const PointerEvent& start);
/// Up zooms in, about the starting point.
Drag zoomDrag(const Scene& scene, const PointerEvent& start);
Drag scrollDrag(const Scene& scene, const PointerEvent& start);
/// The crosshair follows the pointer in a slice view.
Drag crosshairDrag(const PointerEvent& start);
/// Moves only the plane of view `other`, by its line in a slice view.
Drag planeLineDrag(const Scene& scene, const PointerEvent& start, ViewportId other);
Drag arcballDrag(const Scene& scene, const PointerEvent& start);
/// Turns a flying camera about its eye, so that what was grabbed follows the pointer.
Drag lookRoundDrag(const Scene& scene, const PointerEvent& start);
/// Shows or hides in 3D the tissue that the pointer strokes in a slice.
Drag tissueDrag(const Scene& scene, const PointerEvent& start, bool hides);
/// Right widens what the 3D mode shows, and down shifts it to higher values.
Drag transferDrag(const Scene& scene, const PointerEvent& start);

/// Through slices, the images of a stack or a clip, or along the curve.
void scrollView(Scene& scene, ViewportId view, int steps);
/// In a slice view, the point under the pointer stays put. A flying camera moves ahead.
void zoomView(Scene& scene, const PointerEvent& at, double factor);

}  // namespace trivox
