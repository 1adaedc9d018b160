#pragma once

#include "core/job.h"
#include "scene/model/scene.h"

namespace trivox {

/// Whether a value leaves a trace in the picture. `presentation` must outlive it.
std::function<bool(double)> visibilityIn(const VolumeProperty& presentation);

/// What an export of a layer's masks holds: what the 3D view shows of it if it was cut, its segments that are shown,
/// and the regions drawn on it. None is empty, and all lie on its acquired voxels. Throws Cancelled.
std::vector<Segment> masksOf(const Scene& scene, const LoadedSeries& layer, Job& job);
/// One layer of each series on show for which that may give any, and one for each other frame with regions. It is
/// quick.
std::vector<LoadedSeries> maskedLayersOf(const Scene& scene);

}  // namespace trivox
