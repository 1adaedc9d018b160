#pragma once

#include "scene/scene.h"

namespace trivox {

// A scene's slice views come first. One or more 3D views follow them.

inline constexpr std::size_t kMaxVolumeViews = 4;

std::size_t volumeViewCount(const Scene& scene);
/// Whether this is a 3D view besides the first. Those may show any series.
bool isExtraView(const Scene& scene, std::size_t view);

/// Whether one crosshair can serve both: they must be of one patient and share a frame of reference.
bool canShareScene(const Series& a, const Series& b);
/// Whether the slices' crosshair means a place in what this view shows.
bool sharesCrosshair(const Scene& scene, std::size_t view);

/// Adds a 3D view of `layer` that looks the same way as the one in use, and makes it the active one.
void addVolumeView(Scene& scene, const Layer& layer);
/// The same with a copy of the layer in use, in a mode that no 3D view has yet.
void addContrastingView(Scene& scene);
/// Closes the 3D view in use, unless it is the only one.
void closeVolumeView(Scene& scene);
void dropUnusedLayers(Scene& scene);
void keepViewIndicesValid(Scene& scene);

/// Points the other 3D views' cameras as that of `leader`.
void followCamera(Scene& scene, std::size_t leader);
/// Follows up any command: notes the 3D view in use, and moves linked and flying cameras.
void settleVolumeViews(const Scene& before, Scene& scene);

}  // namespace trivox
