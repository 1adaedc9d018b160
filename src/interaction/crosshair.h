#pragma once

#include "interaction/clip_handles.h"
#include "interaction/space_lines.h"

namespace trivox {

/// The line of a main view's plane in a slice view.
struct CrosshairLine {
    std::size_t view = 0;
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

    static Crosshair of(const Scene& scene, std::size_t view, const SliceFrame& frame);
    /// At the ends of each line those that turn the planes, and beside it those that thicken its slab.
    std::vector<Handle> handles(const Scene& scene, std::size_t view, const SliceFrame& frame) const;
    void drawInto(const Scene& scene, Overlay& overlay) const;
};

/// Where the slices of the other series on the screen cut this one: the one on show, and the stack's outline.
void drawReferenceLines(const Scene& scene, std::size_t view, const SliceFrame& frame, Overlay& overlay);

}  // namespace trivox
