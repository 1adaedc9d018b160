#pragma once

#include <algorithm>
#include <vector>

#include "core/space.h"

namespace trivox {

/// Calls `visit` with the x of each edge that crosses the line at `y`.
void forEachCrossing(const std::vector<Vec2>& corners, double y, const auto& visit) {
    for (std::size_t index = 0; index < corners.size(); ++index) {
        const Vec2& a = corners[index];
        const Vec2& b = corners[index + 1 == corners.size() ? 0 : index + 1];
        if ((a.y > y) != (b.y > y)) visit(a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y));
    }
}

/// In rising order: the polygon lies between the first and the second, the third and the fourth, and so on.
inline std::vector<double> crossingsAt(const std::vector<Vec2>& corners, double y) {
    std::vector<double> xs;
    forEachCrossing(corners, y, [&](double x) { xs.push_back(x); });
    std::ranges::sort(xs);
    return xs;
}

inline bool isInsidePolygon(const std::vector<Vec2>& corners, const Vec2& point) {
    bool isInside = false;
    forEachCrossing(corners, point.y, [&](double x) { isInside = isInside != (x > point.x); });
    return isInside;
}

}  // namespace trivox
