#pragma once

#include "render/overlay.h"

namespace trivox {

/// Within a view of `size`, rectangles that hold every pixel in which the two overlays may differ.
std::vector<PixelRect> damageBetween(const Overlay& before, const Overlay& after, const Vec2& size);

}  // namespace trivox
