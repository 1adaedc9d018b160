#include "scene/model/screen.h"

#include <algorithm>
#include <glm/vector_relational.hpp>

namespace trivox {
namespace {

constexpr double kLeastCellSide = 0.05;
constexpr double kSameEdge = 1e-6;

bool coincide(double a, double b) {
    return std::abs(a - b) < kSameEdge;
}

/// Whether its extent on an axis is within the span.
bool liesWithin(const Rect& rect, int axis, const Vec2& span) {
    return rect.low[axis] > span[0] - kSameEdge && rect.high[axis] < span[1] + kSameEdge;
}

}  // namespace

Screen Screen::inRows(const std::vector<ViewportId>& viewports, int columns) {
    const int count = static_cast<int>(viewports.size());
    const int rows = (count + columns - 1) / columns;
    Screen screen;
    for (int index = 0; index < count; ++index) {
        const int row = index / columns;
        const Vec2 counts(std::min(columns, count - row * columns), rows);
        const Vec2 cell(index % columns, row);
        screen.cells.push_back({{cell / counts, (cell + 1.0) / counts}, viewports[index]});
    }
    return screen;
}

Screen Screen::even(const std::vector<ViewportId>& viewports) {
    const int count = static_cast<int>(viewports.size());
    return inRows(viewports, count <= 3 ? count : static_cast<int>(std::ceil(std::sqrt(count))));
}

Screen Screen::oneLarge(const std::vector<ViewportId>& viewports) {
    constexpr double kLargeWidth = 0.7;
    const auto rows = static_cast<double>(viewports.size()) - 1;
    Screen screen{{{{{0, 0}, {rows > 0 ? kLargeWidth : 1, 1}}, viewports[0]}}};
    for (int row = 0; row < rows; ++row)
        screen.cells.push_back({{{kLargeWidth, row / rows}, {1, (row + 1) / rows}}, viewports[row + 1]});
    return screen;
}

Screen Screen::roundCurve(const std::vector<ViewportId>& viewports) {
    const auto rows = static_cast<double>(viewports.size()) - 3;
    Screen screen{{{{{0, 0}, {0.42, 0.5}}, viewports[0]},
                   {{{0, 0.5}, {0.42, 1}}, viewports[1]},
                   {{{0.42, 0}, {0.76, 1}}, viewports[2]}}};
    for (int row = 0; row < rows; ++row)
        screen.cells.push_back({{{0.76, row / rows}, {1, (row + 1) / rows}}, viewports[row + 3]});
    return screen;
}

bool Screen::isWhole() const {
    if (cells.empty() || !std::ranges::is_sorted(cells, {}, &Cell::monitor)) return false;
    std::vector<double> areas(monitorCount());
    for (const Cell& cell : cells) {
        const auto overlaps = [&](const Cell& other) {
            const Vec2 common = glm::min(cell.rect.high, other.rect.high) - glm::max(cell.rect.low, other.rect.low);
            return &other != &cell && other.monitor == cell.monitor && common.x > kSameEdge && common.y > kSameEdge;
        };
        if (std::min(cell.rect.size().x, cell.rect.size().y) < 0.001 || std::ranges::any_of(cells, overlaps))
            return false;
        areas[cell.monitor] += cell.rect.size().x * cell.rect.size().y;
    }
    return std::ranges::all_of(areas, [](double area) { return std::abs(area - 1) < 1e-3; });
}

Screen Screen::on(int monitor) const {
    Screen part;
    for (const Cell& cell : cells) {
        if (cell.monitor == monitor) part.cells.push_back({cell.rect, cell.viewport});
    }
    return part;
}

void Screen::fill(int monitor, const Screen& part) {
    std::erase_if(cells, [&](const Cell& cell) { return cell.monitor == monitor; });
    for (Cell& cell : cells) cell.viewport = part.cellOf(cell.viewport) ? kNoViewport : cell.viewport;
    for (const Cell& cell : part.cells) cells.push_back({cell.rect, cell.viewport, monitor});
    std::ranges::stable_sort(cells, {}, &Cell::monitor);
}

void Screen::fitTo(int count) {
    while (monitorCount() < count) cells.push_back({{}, kNoViewport, monitorCount()});
    while (monitorCount() > count) {
        const int last = monitorCount() - 1;
        const Screen gone = on(last);
        Screen both = on(last - 1);
        std::erase_if(cells, [&](const Cell& cell) { return cell.monitor == last; });
        if (gone.viewports().empty() || gone.cells.size() + both.cells.size() > kMaxCells) continue;
        const Vec2 half(0.5, 1);
        for (Cell& cell : both.cells) cell.rect = {cell.rect.low * half, cell.rect.high * half};
        for (const Cell& cell : gone.cells)
            both.cells.push_back(
                {{cell.rect.low * half + Vec2(0.5, 0), cell.rect.high * half + Vec2(0.5, 0)}, cell.viewport});
        fill(last - 1, on(last - 1).viewports().empty() ? gone : both);
    }
}

std::vector<ViewportId> Screen::viewports() const {
    std::vector<ViewportId> shown;
    for (const Cell& cell : cells) {
        if (cell.viewport != kNoViewport) shown.push_back(cell.viewport);
    }
    return shown;
}

std::optional<std::size_t> Screen::cellOf(ViewportId viewport) const {
    const auto found = std::ranges::find(cells, viewport, &Cell::viewport);
    return found == cells.end() ? std::nullopt : std::optional<std::size_t>(found - cells.begin());
}

std::optional<std::size_t> Screen::split(std::size_t cell, int axis) {
    Rect& first = cells.at(cell).rect;
    const int monitor = cells[cell].monitor;
    if (on(monitor).cells.size() >= kMaxCells || first.size()[axis] < 2 * kLeastCellSide) return std::nullopt;
    Rect second = first;
    second.low[axis] = first.high[axis] = (first.low[axis] + first.high[axis]) / 2;
    cells.insert(cells.begin() + static_cast<std::ptrdiff_t>(cell) + 1, {second, kNoViewport, monitor});
    return cell + 1;
}

std::optional<std::size_t> Screen::addColumn(int monitor, double width) {
    Screen part = on(monitor);
    for (Cell& cell : part.cells) {
        cell.rect = {cell.rect.low * Vec2(1 - width, 1), cell.rect.high * Vec2(1 - width, 1)};
        if (cell.rect.size().x < kLeastCellSide || part.cells.size() == kMaxCells) return std::nullopt;
    }
    part.cells.push_back({{{1 - width, 0}, {1, 1}}});
    fill(monitor, part);
    return std::ranges::upper_bound(cells, monitor, {}, &Cell::monitor) - cells.begin() - 1;
}

void Screen::remove(std::size_t cell) {
    const Rect gone = cells.at(cell).rect;
    cells[cell].viewport = kNoViewport;
    // The fewest and smallest neighbours, so that closing takes a split back.
    std::vector<Cell> best;
    double leastArea = INFINITY;
    for (const int side : {0, 1, 2, 3}) {
        const int axis = side / 2;
        const int along = 1 - axis;
        const auto near = side % 2 == 0 ? &Rect::high : &Rect::low;
        const auto far = side % 2 == 0 ? &Rect::low : &Rect::high;
        std::vector<Cell> grown = cells;
        double covered = 0;
        double area = 0;
        for (Cell& other : grown) {
            if (other.monitor != cells[cell].monitor || !coincide((other.rect.*near)[axis], (gone.*far)[axis]) ||
                !liesWithin(other.rect, along, {gone.low[along], gone.high[along]}))
                continue;
            covered += other.rect.size()[along];
            area += other.rect.size().x * other.rect.size().y;
            (other.rect.*near)[axis] = (gone.*near)[axis];
        }
        if (!coincide(covered, gone.size()[along]) || area > leastArea - kSameEdge) continue;
        leastArea = area;
        best = grown;
    }
    if (best.empty()) return;
    cells = best;
    cells.erase(cells.begin() + static_cast<std::ptrdiff_t>(cell));
}

std::vector<Divider> Screen::dividers() const {
    std::vector<Divider> edges;
    for (const Cell& cell : cells) {
        for (const int axis : {0, 1}) {
            if (cell.rect.high[axis] < 1 - kSameEdge)
                edges.push_back(
                    {axis, cell.rect.high[axis], {cell.rect.low[1 - axis], cell.rect.high[1 - axis]}, cell.monitor});
        }
    }
    std::ranges::sort(edges, {}, [](const Divider& edge) { return edge.span[0]; });
    std::vector<Divider> joined;
    for (const Divider& edge : edges) {
        const auto before = std::ranges::find_if(joined, [&](const Divider& other) {
            return other.monitor == edge.monitor && other.axis == edge.axis && coincide(other.at, edge.at) &&
                   coincide(other.span[1], edge.span[0]);
        });
        if (before == joined.end()) {
            joined.push_back(edge);
        } else {
            before->span[1] = edge.span[1];
        }
    }
    return joined;
}

void Screen::move(const Divider& divider, double to) {
    const int axis = divider.axis;
    std::vector<double*> edges;
    Vec2 room(0, 1);
    for (Cell& cell : cells) {
        Rect& rect = cell.rect;
        if (cell.monitor != divider.monitor || !liesWithin(rect, 1 - axis, divider.span)) continue;
        if (coincide(rect.high[axis], divider.at)) {
            edges.push_back(&rect.high[axis]);
            room[0] = std::max(room[0], rect.low[axis] + kLeastCellSide);
        } else if (coincide(rect.low[axis], divider.at)) {
            edges.push_back(&rect.low[axis]);
            room[1] = std::min(room[1], rect.high[axis] - kLeastCellSide);
        }
    }
    for (double* edge : edges) *edge = std::clamp(to, std::min(room[0], divider.at), std::max(room[1], divider.at));
}

Tile Tile::of(const Cell& cell, PixelSize area, int gap) {
    const Vec2 span = area.vec() + 1.0 * gap;
    const glm::ivec2 first(glm::round(cell.rect.low * span));
    const glm::ivec2 size = glm::max(glm::ivec2(glm::round(cell.rect.high * span)) - first - gap, 1);
    return {cell.viewport, first.x, first.y, {size.x, size.y}};
}

}  // namespace trivox
