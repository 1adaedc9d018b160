#pragma once

#include "render/passes/sheets.h"

namespace trivox {

/// Draws a request with its segments and fused volumes. Compositing takes them in its own pass. What is to be seen
/// through tissue, or over a projection, is laid over that from a second one.
Frame renderFused(const VolumeRequest& request, const RenderPass& render);

}  // namespace trivox
