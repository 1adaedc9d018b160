#pragma once

#include "scene/scene.h"

namespace trivox {

// A compared view shows another series in the plane of the main slice view that was active last: its leader.

inline constexpr std::size_t kMaxComparedViews = 3;

std::vector<std::size_t> comparedViews(const Scene& scene);
/// Adds a compared view of `layer`, or shows it in the last one when there is no room.
void compareWith(Scene& scene, const Layer& layer);
/// The active one, or else the last.
void closeComparedView(Scene& scene);
/// The view that panning and zooming in `view` change.
std::size_t zoomedViewOf(const Scene& scene, std::size_t view);
/// The same for its slab and its turns.
std::size_t leadingViewOf(const Scene& scene, std::size_t view);

/// The slab of the active view; from a 3D view, that of the main slice view that was active last.
template <class AnyScene>
auto& activeSlabOf(AnyScene& scene) {
    return scene.views[scene.activeView].belongsToCurve() ? scene.curved.slab
                                                          : scene.views[scene.comparedPlane].slice()->slab;
}

/// Shifts the series of compared view `view`, so that its point `landmark` lies at `inScene`, and links the scrolling.
void alignByLandmark(Scene& scene, std::size_t view, const PatientPoint& landmark, const PatientPoint& inScene);

/// Follows up any command: turns compared views as their leader, and carries a changed window over.
void settleComparison(const Scene& before, Scene& scene);

}  // namespace trivox
