#pragma once

#include <functional>

#include "render/renderer.h"

namespace trivox {

using RenderPass = std::function<Frame(const VolumeRequest&)>;

/// Draws a request with sheets in it, which each pixel meets in their order. A sheet has a depth per pixel, and an
/// opacity in the top byte of its colour.
///
/// A sheet that stops a share of the light gives that share of the picture in which it is solid. So this is exact in
/// every mode, and costs one more pass for each sheet, over the pixels that it covers.
Frame renderWithSheets(const VolumeRequest& request, const std::vector<Frame>& sheets, const RenderPass& render);

}  // namespace trivox
