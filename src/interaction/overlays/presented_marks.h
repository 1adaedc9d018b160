#pragma once

#include "render/overlay.h"
#include "scene/model/scene.h"

namespace trivox {

/// The graphics and texts that a presentation state or a report has for the image on show.
void drawPresentedMarks(const Scene& scene, ViewportId view, const SliceFrame& frame, Overlay& overlay);

}  // namespace trivox
