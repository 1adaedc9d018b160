#pragma once

#include "scene/scene.h"

namespace trivox {

inline constexpr std::size_t kMaxVolumeViews = 4;

std::size_t volumeViewCount(const Scene& scene);
/// Whether this is a 3D view besides the first. Those may show any series.
bool isExtraView(const Scene& scene, std::size_t view);

/// Whether the slices' crosshair means the same place in what this view shows, without being moved.
bool sharesCrosshair(const Scene& scene, std::size_t view);

/// Adds a 3D view of `layer` that looks the same way as the one in use, and makes it the active one.
void addVolumeView(Scene& scene, const Layer& layer);
/// The same with a compared series of the kind in use; or else with a copy of that layer, in a mode that no view has.
void addContrastingView(Scene& scene);
/// Closes the 3D view in use, unless it is the only one.
void closeVolumeView(Scene& scene);

/// Points the other 3D views' cameras as that of `leader`.
void followCamera(Scene& scene, std::size_t leader);
/// Follows up any command: notes the 3D view in use, and moves linked and flying cameras.
void settleVolumeViews(const Scene& before, Scene& scene);

}  // namespace trivox
