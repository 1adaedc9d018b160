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

/// Whether the scene has the views that the layout is for.
bool isPossible(const Scene& scene, Layout layout);
/// Also makes sure that the active view is among the visible ones.
void chooseLayout(Scene& scene, Layout layout);

/// An arrangement of the main views that the user can call up by name.
struct NamedLayout {
    std::string name;
    Layout layout = Layout::Grid;
    std::size_t featuredView = 0;  ///< Up to the first 3D view.
    std::array<Slab, kMainSlices> slabs = {};
    std::optional<RenderMode> mode = {};  ///< Of the 3D view.

    static NamedLayout of(const Scene& scene, const std::string& name);
    void applyTo(Scene& scene) const;
    bool operator==(const NamedLayout&) const = default;
};

const std::vector<NamedLayout>& builtInLayouts();

}  // namespace trivox
