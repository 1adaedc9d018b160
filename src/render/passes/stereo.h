#pragma once

#include <functional>

#include "render/renderer.h"

namespace trivox {

/// Of one eye's picture, in a whole one of `size`.
PixelSize eyeSizeOf(StereoMode mode, PixelSize size);

/// Both eyes in one picture, without depths. Side by side, the left eye's is on the left.
Frame renderStereo(const VolumeRequest& request, const std::function<Frame(const VolumeRequest&)>& renderEye);

}  // namespace trivox
