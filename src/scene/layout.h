#pragma once

#include "scene/scene.h"

namespace trivox {

/// Where a view stands in the window or in a screenshot, in pixels.
struct Tile {
    std::size_t view = 0;
    int x = 0, y = 0;
    PixelSize size;
};

/// The visible views, `gap` pixels apart.
std::vector<Tile> tilesOf(const Scene& scene, PixelSize area, int gap);

/// Also makes sure that the active view is among the visible ones.
void chooseLayout(Scene& scene, Layout layout);

}  // namespace trivox
