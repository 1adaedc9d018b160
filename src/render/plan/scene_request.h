#pragma once

#include "render/plan/request.h"
#include "scene/model/scene.h"

namespace trivox {

/// What a viewport needs in order to fill a picture of `size`.
Request requestFor(const Scene& scene, ViewportId view, PixelSize size);

}  // namespace trivox
