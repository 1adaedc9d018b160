#pragma once

#include "render/overlay.h"
#include "scene/model/scene.h"
#include "scene/presentation/slice_frame.h"

namespace trivox {

/// Where a slice cuts the voxels that count towards a sphere's threshold volume, so that the reader can check them.
void drawThresholdOutline(const Scene& scene, ViewportId view, const SliceFrame& frame, const Annotation& sphere,
                          Overlay& overlay);

}  // namespace trivox
