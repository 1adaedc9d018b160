#pragma once

#include "render/renderer.h"

namespace trivox {

/// Ambient occlusion from the frame's depths, if the request asks for it: darkens what lies in a hollow or close
/// behind something.
void addOcclusion(const VolumeRequest& request, Frame& frame);

}  // namespace trivox
