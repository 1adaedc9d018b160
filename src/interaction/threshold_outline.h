#pragma once

#include "render/overlay.h"
#include "scene/scene.h"
#include "scene/slice_frame.h"

namespace trivox {

/// Where a slice cuts the voxels that count towards a sphere's threshold volume, so that the reader can check them.
void drawThresholdOutline(const Scene& scene, std::size_t view, const SliceFrame& frame, const Annotation& sphere,
                          Overlay& overlay);

}  // namespace trivox
