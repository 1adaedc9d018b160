#pragma once

#include <functional>

#include "render/renderer.h"

namespace trivox {

struct ScreenshotOptions {
    bool isWholeLayout = true;  ///< Otherwise the active view alone.
    PixelSize size;
    double overlayScale = 1;  ///< Pixels to each logical pixel of text and lines.
    bool hasOverlays = true;
    bool showsIdentity = false;
};

/// Renders the scene anew at the size asked for.
Image takeScreenshot(Scene scene, const ScreenshotOptions& options, const std::function<Frame(const Request&)>& render);

}  // namespace trivox
