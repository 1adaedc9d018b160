#include "scene/layout.h"

#include <algorithm>

namespace trivox {
namespace {

std::vector<std::size_t> visibleViews(const Scene& scene) {
    if (scene.isMaximised || scene.layout == Layout::Single) return {scene.activeView};
    std::vector<std::size_t> views;
    for (std::size_t view = 0; view < scene.views.size(); ++view) {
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

void chooseLayout(Scene& scene, Layout layout) {
    scene.layout = layout;
    scene.isMaximised = false;
    scene.featuredView = scene.activeView;
    const std::vector<std::size_t> views = visibleViews(scene);
    if (std::ranges::find(views, scene.activeView) == views.end())
        scene.activeView = layout == Layout::Volumes ? scene.volumeViewIndex() : views.front();
}

}  // namespace trivox
