#pragma once

#include "core/image.h"

namespace trivox {

struct ScreenshotOptions {
    bool isWholeLayout = true;  ///< Otherwise the active view alone.
    PixelSize size{1280, 900};
    double overlayScale = 1;  ///< Pixels to each logical pixel of text and lines.
    bool hasOverlays = true;
    bool showsIdentity = false;
    int dotsPerInch = 0;  ///< 0 leaves it unsaid.

    /// Of most text, at 96 dots per inch unless they are said.
    double fontPoints() const { return overlayScale * pointsPerScale(); }
    void setFontPoints(double points) { overlayScale = points / pointsPerScale(); }

    /// The same picture at another size: text and lines keep their proportions.
    ScreenshotOptions resized(PixelSize wanted) const {
        const Vec2 scale = wanted.vec() / size.vec();
        return {isWholeLayout, wanted,        overlayScale * std::min(scale.x, scale.y),
                hasOverlays,   showsIdentity, dotsPerInch};
    }

    double pointsPerScale() const { return 12.0 * 72 / (dotsPerInch > 0 ? dotsPerInch : 96); }
};

}  // namespace trivox
