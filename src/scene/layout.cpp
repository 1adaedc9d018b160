#include "scene/layout.h"

#include <algorithm>
#include "scene/comparison.h"
#include "scene/curved.h"
#include "scene/defaults.h"
#include "scene/volume_views.h"

namespace trivox {
namespace {

std::vector<std::size_t> visibleViews(const Scene& scene) {
    if (scene.isMaximised || scene.layout == Layout::Single) return {scene.activeView};
    if (scene.layout == Layout::Compare) {
        std::vector<std::size_t> views = comparedViews(scene);
        views.insert(views.begin(), scene.comparedPlane);
        return views;
    }
    std::vector<std::size_t> views;
    if (scene.layout == Layout::Curved) views = {scene.comparedPlane, scene.volumeViewIndex()};
    for (std::size_t view = 0; view < scene.views.size(); ++view) {
        if (scene.views[view].hasRole(SliceRole::Compared) ||
            scene.views[view].belongsToCurve() != (scene.layout == Layout::Curved))
            continue;
        if (scene.layout == Layout::Slices && scene.views[view].slice() == nullptr) continue;
        if (scene.layout == Layout::Volumes && scene.views[view].volume() == nullptr) continue;
        const bool leads = scene.layout == Layout::OneLarge && view == scene.featuredView;
        views.insert(leads ? views.begin() : views.end(), view);
    }
    return views;
}

}  // namespace

std::vector<Tile> tilesOf(const Scene& scene, PixelSize area, int gap) {
    if (scene.isEmpty()) return {};
    const std::vector<std::size_t> views = visibleViews(scene);
    const int count = static_cast<int>(views.size());
    std::vector<Tile> tiles;
    const auto place = [&](const Vec2& from, const Vec2& to) {
        const Vec2 span = area.vec() + 1.0 * gap;
        const glm::ivec2 first(glm::round(from * span));
        const glm::ivec2 size = glm::max(glm::ivec2(glm::round(to * span)) - first - gap, 1);
        tiles.push_back({views[tiles.size()], first.x, first.y, {size.x, size.y}});
    };
    if (scene.layout == Layout::OneLarge && count > 1) {
        constexpr double kLargeShare = 0.7;
        place({0, 0}, {kLargeShare, 1});
        for (int row = 1; row < count; ++row) place({kLargeShare, (row - 1.0) / (count - 1)}, {1, row / (count - 1.0)});
        return tiles;
    }
    if (scene.layout == Layout::Curved && count > 1) {
        place({0, 0}, {0.42, 0.5});
        place({0, 0.5}, {0.42, 1});
        place({0.42, 0}, {0.76, 1});
        for (int row = 0; row < count - 3; ++row) place({0.76, row / (count - 3.0)}, {1, (row + 1) / (count - 3.0)});
        return tiles;
    }
    const int columns = count <= 3 ? count : static_cast<int>(std::ceil(std::sqrt(count)));
    const int rows = (count + columns - 1) / columns;
    for (int index = 0; index < count; ++index) {
        const int row = index / columns;
        // A short last row shares out the whole width.
        const Vec2 cells(std::min(columns, count - row * columns), rows);
        const Vec2 cell(index % columns, row);
        place(cell / cells, (cell + 1.0) / cells);
    }
    return tiles;
}

bool isPossible(const Scene& scene, Layout layout) {
    if (layout == Layout::Volumes) return volumeViewCount(scene) > 1;
    if (layout == Layout::Compare) return !comparedViews(scene).empty();
    return layout != Layout::Curved || shownCurveOf(scene) != nullptr;
}

void chooseLayout(Scene& scene, Layout layout) {
    scene.layout = layout;
    if (scene.activeView < kMainSlices) scene.comparedPlane = scene.activeView;
    scene.isMaximised = false;
    scene.featuredView = scene.activeView;
    const std::vector<std::size_t> views = visibleViews(scene);
    if (std::ranges::find(views, scene.activeView) == views.end())
        scene.activeView = layout == Layout::Volumes ? scene.volumeViewIndex() : scene.comparedPlane;
}

NamedLayout NamedLayout::of(const Scene& scene, const std::string& name) {
    NamedLayout named{name, scene.layout <= Layout::Single ? scene.layout : Layout::Grid,
                      std::min(scene.layout == Layout::Single ? scene.activeView : scene.featuredView, kMainSlices)};
    for (std::size_t view = 0; view < kMainSlices; ++view) named.slabs[view] = scene.views[view].slice()->slab;
    if (const RenderMode own = scene.layerOf(kMainSlices).volumeLook.mode; own != RenderMode::Custom) named.mode = own;
    return named;
}

void NamedLayout::applyTo(Scene& scene) const {
    scene.activeView = featuredView;
    chooseLayout(scene, layout);
    for (std::size_t view = 0; view < kMainSlices; ++view) scene.views[view].slice()->slab = slabs[view];
    if (mode) chooseMode(scene.layerOf(kMainSlices), *mode);
}

const std::vector<NamedLayout>& builtInLayouts() {
    constexpr Slab kThick{15, SlabMode::Maximum};
    static const std::vector<NamedLayout> layouts{
        {"Four views"},
        {"Large axial", Layout::OneLarge},
        {"Large 3D", Layout::OneLarge, kMainSlices},
        {"Three slices", Layout::Slices},
        {"Angiography", Layout::Grid, 0, {Slab{}, kThick, kThick}},
        {"Large MIP", Layout::OneLarge, kMainSlices, {}, RenderMode::Mip},
    };
    return layouts;
}

}  // namespace trivox
