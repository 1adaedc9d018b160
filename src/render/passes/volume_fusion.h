#pragma once

#include <functional>

#include "render/renderer.h"

namespace trivox {

/// Draws a request with its fused volumes, from several passes of `renderAlone`.
///
/// Each fused volume is cast by itself. Along each ray its colour is then set into the base volume at one depth: the
/// one that gave most of it. A projection is blended instead, like a slice.
Frame renderFused(const VolumeRequest& request, const std::function<Frame(const VolumeRequest&)>& renderAlone);

}  // namespace trivox
