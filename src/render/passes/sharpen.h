#pragma once

#include "render/plan/request.h"

namespace trivox {

/// An unsharp mask, one pixel of the image or of the picture wide, whichever is more.
void sharpen(const SliceRequest& request, Image& image);

}  // namespace trivox
