#pragma once

#include "render/renderer.h"

namespace trivox {

/// The request's surfaces alone, lit by its lights, with their depths along the rays. Both back ends end their rays on
/// this picture.
Frame drawMeshes(const VolumeRequest& request);

}  // namespace trivox
