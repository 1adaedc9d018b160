#pragma once

#include "core/image.h"
#include "scene/model/viewport.h"

namespace trivox {

inline constexpr int kMaxGridSide = 4;
inline constexpr std::size_t kMaxCells = 16;  ///< On one monitor.
inline constexpr int kMaxMonitors = 3;

/// In fractions of a monitor.
struct Rect {
    Vec2 low{0};
    Vec2 high{1};

    Vec2 size() const { return high - low; }
    bool operator==(const Rect&) const = default;
};

struct Cell {
    Rect rect;
    ViewportId viewport = kNoViewport;
    int monitor = 0;

    bool operator==(const Cell&) const = default;
};

/// A line between cells that can be dragged.
struct Divider {
    int axis = 0;  ///< The one that it moves along.
    double at = 0;
    Vec2 span{0, 1};  ///< On the other axis.
    int monitor = 0;
};

/// Cells that cover each monitor without overlap, in the order of the monitors.
struct Screen {
    std::vector<Cell> cells;

    /// Equal cells in rows; a short last row shares out the whole width.
    static Screen inRows(const std::vector<ViewportId>& viewports, int columns);
    /// Up to three side by side, and more in a square.
    static Screen even(const std::vector<ViewportId>& viewports);
    /// The first is large, with the others in a column beside it.
    static Screen oneLarge(const std::vector<ViewportId>& viewports);
    /// A plane over a 3D view, the curved picture, and a column of its sections.
    static Screen roundCurve(const std::vector<ViewportId>& viewports);

    bool isWhole() const;
    int monitorCount() const { return cells.empty() ? 0 : cells.back().monitor + 1; }
    /// The cells of one monitor, as if it were the only one.
    Screen on(int monitor) const;
    /// Gives a monitor the cells of `part`. Its viewports leave their cells on the others.
    void fill(int monitor, const Screen& part);
    /// A further monitor starts empty. The cells of one that has gone move beside those of the one before.
    void fitTo(int monitorCount);
    /// In the order of the cells, without the empty ones.
    std::vector<ViewportId> viewports() const;
    /// The first that has it; `kNoViewport` finds an empty one.
    std::optional<std::size_t> cellOf(ViewportId viewport) const;

    /// Halves a cell along an axis, and returns the new, empty half. Nothing when there is no room.
    std::optional<std::size_t> split(std::size_t cell, int axis);
    /// Narrows a monitor's cells for an empty one at their right, and returns that. Nothing when there is no room.
    std::optional<std::size_t> addColumn(int monitor, double width);
    /// Gives its room to the cells along one of its edges. Where none fit, it stays, empty.
    void remove(std::size_t cell);

    /// Each is as short as it can be without tearing a cell, but goes on through crossings.
    std::vector<Divider> dividers() const;
    /// As far as leaves every cell some room.
    void move(const Divider& divider, double to);

    bool operator==(const Screen&) const = default;
};

/// Where a cell stands in the window or in a screenshot, in pixels.
struct Tile {
    ViewportId view = kNoViewport;
    int x = 0, y = 0;
    PixelSize size;

    static Tile of(const Cell& cell, PixelSize area, int gap);
};

}  // namespace trivox
