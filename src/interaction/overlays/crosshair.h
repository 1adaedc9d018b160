#pragma once

#include "interaction/overlays/clip_handles.h"
#include "interaction/overlays/space_lines.h"

namespace trivox {

/// The line of an MPR plane in a slice view.
struct CrosshairLine {
    ViewportId view = kNoViewport;
    PictureLine line;
    Vec2 middle{0};         ///< Its point at the crosshair.
    Vec2 reach{0};          ///< From there back and forth along it, to where it ends.
    double slabPixels = 0;  ///< Half of that view's slab.
};

struct Crosshair {
    /// The lines leave this much room round their crossing, so that what is there can be seen.
    static constexpr double kGap = 12;

    Vec2 centre{0};
    std::vector<CrosshairLine> lines;

    static Crosshair of(const Scene& scene, ViewportId view, const SliceFrame& frame);
    /// At the ends of each line those that turn the planes, and beside it those that thicken its slab.
    std::vector<Handle> handles(const Scene& scene, ViewportId view, const SliceFrame& frame) const;
    void drawInto(const Scene& scene, Overlay& overlay) const;
};

/// In a stack, the point that was last looked for.
void drawPositionMark(const Scene& scene, ViewportId view, const SliceFrame& frame, Overlay& overlay);
/// Where the plane in use cuts this one, as far as it reaches, and the outline of its series.
void drawReferenceLines(const Scene& scene, ViewportId view, const SliceFrame& frame, Overlay& overlay);

}  // namespace trivox
