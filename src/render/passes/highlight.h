#pragma once

#include "render/plan/request.h"

namespace trivox {

/// Tints the pixels whose acquired voxel is among those of the request's highlight.
void paintHighlight(const SliceRequest& request, Image& image);

}  // namespace trivox
