#include "scene/model/scene.h"

#include <fmt/format.h>

namespace trivox {

const Viewport* Scene::find(ViewportId id) const {
    const auto found = std::ranges::find(viewports, id, &Viewport::id);
    return found == viewports.end() ? nullptr : &*found;
}

const Viewport& Scene::viewport(ViewportId id) const {
    const Viewport* found = find(id);
    if (found == nullptr) throw std::logic_error("a viewport is used after it was closed");
    return *found;
}

ViewportId Scene::inUse(const std::function<bool(const Viewport&)>& fits) const {
    ViewportId best = kNoViewport;
    std::pair<bool, std::ptrdiff_t> bestRank;
    for (const Viewport& own : viewports) {
        if (!fits(own)) continue;
        if (own.id == activeViewport) return own.id;
        const std::pair rank(!screen.cellOf(own.id),
                             std::ranges::find(recentViewports, own.id) - recentViewports.begin());
        if (best == kNoViewport || rank < bestRank) std::tie(best, bestRank) = std::tie(own.id, rank);
    }
    return best;
}

ViewportId Scene::curvedInUse() const {
    return active().isSection() ? active().slice()->section->curved : inUse(&Viewport::isCurved);
}

std::vector<ViewportId> Scene::visibleViewports() const {
    std::vector<ViewportId> all;
    for (int monitor = 0; monitor < screen.monitorCount(); ++monitor) {
        for (const Tile& tile : tiles({1, 1}, 0, monitor)) all.push_back(tile.view);
    }
    return all;
}

std::vector<Tile> Scene::tiles(PixelSize area, int gap, int monitor) const {
    if (isMaximised && monitor == activeMonitor()) return {{activeViewport, 0, 0, area}};
    std::vector<Tile> all;
    for (const Cell& cell : screen.cells) {
        if (cell.viewport != kNoViewport && cell.monitor == monitor) all.push_back(Tile::of(cell, area, gap));
    }
    return all;
}

int Scene::monitorOf(ViewportId view) const {
    auto cell = view != kNoViewport ? screen.cellOf(view) : std::nullopt;
    for (auto recent = recentViewports.begin(); !cell && recent != recentViewports.end(); ++recent)
        cell = screen.cellOf(*recent);
    return cell ? screen.cells[*cell].monitor : 0;
}

void Scene::addAnnotation(Annotation added) {
    if (annotations.size() + absent.annotations.size() >= kMaxAnnotations)
        throw FileError("The scene", fmt::format("it holds {} measurements, which is the most", kMaxAnnotations),
                        "Export and delete some first.");
    const auto lastIdOf = [](const std::vector<Annotation>& all) { return all.empty() ? 0 : all.back().id; };
    selectedAnnotation = added.id = std::max(lastIdOf(annotations), lastIdOf(absent.annotations)) + 1;
    annotations.push_back(std::move(added));
}

}  // namespace trivox
