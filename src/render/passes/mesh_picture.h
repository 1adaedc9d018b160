#pragma once

#include "render/renderer.h"

namespace trivox {

/// The request's surfaces alone, lit by its lights, with their depths along the rays. Both back ends end their rays on
/// this picture.
Frame drawSolidMeshes(const VolumeRequest& request);

/// The first few crossings of the others, as sheets from the front to the back.
std::vector<Frame> drawTranslucentMeshes(const VolumeRequest& request);

}  // namespace trivox
