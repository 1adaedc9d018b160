#include "scene/hanging/tiling.h"

#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

double imageAspectOf(const PlannedCell& cell) {
    const DisplaySetPtr& displaySet = cell.base.displaySet;
    if (!displaySet || !displaySet->load || cell.wish.kind != ViewportKind::Stack) return 1;
    const Vec2 sidesMm = sidesMmOf(displaySet->geometry.grid(), acquiredAxes(displaySet->geometry));
    // A mammogram will be turned upright.
    const double aspect = cell.wish.chestWall == Alignment::Centre
                              ? sidesMm.x / sidesMm.y
                              : std::min(sidesMm.x / sidesMm.y, sidesMm.y / sidesMm.x);
    return std::clamp(aspect, 0.6, 1.6);
}

/// Lays the cells out within `room`, and returns the height of the smallest image over that of the monitor.
double fillRoom(PlannedScreen& screen, const Rect& room, double aspect) {
    std::vector<PlannedCell>& cells = screen.cells;
    const auto heightOf = [&](const std::vector<Rect>& rects) {
        double least = INFINITY;
        for (std::size_t index = 0; index < cells.size(); ++index) {
            const Vec2 size = rects[index].size() * room.size();
            if (cells[index].base.displaySet)
                least = std::min({least, size.x * aspect / imageAspectOf(cells[index]), size.y});
        }
        return least;
    };
    const auto count = static_cast<int>(cells.size());
    std::vector<Rect> best;
    best.reserve(cells.size());
    for (const PlannedCell& cell : cells) best.push_back(cell.wish.rect.value_or(Rect{}));
    double bestScore = 0;
    for (int columns = count; columns >= 1 && !cells[0].wish.rect; --columns) {
        if (screen.isInPairs && columns < count && (columns % 2 != 0 || count % columns != 0)) continue;
        std::vector<Rect> rects;
        for (const Cell& cell : Screen::inRows(std::vector(count, kNoViewport), columns).cells)
            rects.push_back(cell.rect);
        // Readers expect four in a square, and full rows look tidier.
        const bool isSquare = count == 4 && columns == 2 && !screen.isInPairs;
        const double score = heightOf(rects) * (isSquare ? 1.3 : (count % columns == 0 ? 1.01 : 1));
        if (score > bestScore) std::tie(best, bestScore) = std::tie(rects, score);
    }
    for (int index = 0; index < count; ++index)
        cells[index].rect = {room.low + best[index].low * room.size(), room.low + best[index].high * room.size()};
    return heightOf(best);
}

/// Side by side, or one above the other.
void shareMonitor(std::span<PlannedScreen> screens, double aspect) {
    const auto fillAlong = [&](int axis) {
        double least = INFINITY;
        const auto count = static_cast<double>(screens.size());
        for (std::size_t index = 0; index < screens.size(); ++index) {
            Rect room;
            room.low[axis] = static_cast<double>(index) / count;
            room.high[axis] = static_cast<double>(index + 1) / count;
            least = std::min(least, fillRoom(screens[index], room, aspect));
        }
        return least;
    };
    const double above = fillAlong(1);
    if (above > 1.01 * fillAlong(0)) fillAlong(1);
}

std::vector<PlannedScreen> spreadOver(const PlannedScreen& screen, std::size_t monitorCount) {
    const std::size_t count = screen.cells.size();
    if (screen.cells[0].wish.rect || (screen.isInPairs && count > 2)) return {screen};
    const std::size_t used = std::min(monitorCount, count);
    std::vector<PlannedScreen> parts(used, {{}, screen.isInPairs});
    for (std::size_t index = 0; index < count; ++index)
        parts[index * used / count].cells.push_back(screen.cells[index]);
    return parts;
}

}  // namespace

std::vector<PlannedCell> tiled(std::vector<PlannedScreen> screens, std::span<const double> aspects) {
    if (screens.size() == 1) screens = spreadOver(screens[0], aspects.size());
    std::vector<PlannedCell> all;
    for (std::size_t monitor = 0; monitor < aspects.size(); ++monitor) {
        const std::size_t start = all.size();
        if (monitor >= screens.size()) {
            all.emplace_back();
        } else {
            std::size_t count = 1;
            for (std::size_t cells = screens[monitor].cells.size();
                 monitor + 1 == aspects.size() && monitor + count < screens.size(); ++count) {
                cells += screens[monitor + count].cells.size();
                if (cells > kMaxCells) break;
            }
            const std::span own = std::span(screens).subspan(monitor, count);
            shareMonitor(own, aspects[monitor]);
            for (const PlannedScreen& screen : own) all.insert(all.end(), screen.cells.begin(), screen.cells.end());
        }
        for (PlannedCell& cell : std::span(all).subspan(start)) cell.monitor = static_cast<int>(monitor);
    }
    return all;
}

}  // namespace trivox
