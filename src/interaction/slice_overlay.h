#pragma once

#include "interaction/space_lines.h"

namespace trivox {

/// The line of another view's plane in a slice view.
struct CrosshairLine {
    std::size_t view = 0;
    PictureLine line;
};

struct Crosshair {
    /// The lines leave this much room round their crossing, so that what is there can be seen.
    static constexpr double kGap = 12;

    Vec2 centre{0};
    std::vector<CrosshairLine> lines;

    static Crosshair of(const Scene& scene, std::size_t view, const SliceFrame& frame);
};

/// Everything over the picture of a slice view. `frame` is in logical pixels.
Overlay sliceOverlay(const Scene& scene, std::size_t view, const SliceFrame& frame,
                     const std::optional<Vec2>& pointer = {});

}  // namespace trivox
