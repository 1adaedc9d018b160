#pragma once

#include "render/plan/request.h"

namespace trivox {

/// Paints what the volume's files lay over their pixels: a supplemental palette, a shutter and overlay planes.
void paintGraphics(const SliceRequest& request, Image& image);

}  // namespace trivox
