#include "io/dicom/objects/outlines.h"

#include <algorithm>
#include <numbers>

namespace trivox::dicom {
namespace {

std::vector<Vec2> ellipseThrough(const Vec2& centre, const Vec2& major, const Vec2& minor) {
    constexpr int kCorners = 96;
    std::vector<Vec2> line;
    for (int corner = 0; corner <= kCorners; ++corner) {
        const double angle = 2 * std::numbers::pi * (corner % kCorners) / kCorners;
        line.push_back(centre + major * std::cos(angle) + minor * std::sin(angle));
    }
    return line;
}

/// Catmull and Rom's spline; the standard leaves the choice open.
std::vector<Vec2> splineThrough(const std::vector<Vec2>& points) {
    constexpr int kSteps = 8;
    const std::ptrdiff_t last = std::ssize(points) - 1;
    const bool isClosed = points.front() == points.back();
    const auto at = [&](std::ptrdiff_t index) {
        return points[isClosed ? (index + last) % last : std::clamp<std::ptrdiff_t>(index, 0, last)];
    };
    std::vector<Vec2> line;
    for (std::ptrdiff_t leg = 0; leg < last; ++leg) {
        const Vec2 leaving = (at(leg + 1) - at(leg - 1)) / 2.0;
        const Vec2 arriving = (at(leg + 2) - at(leg)) / 2.0;
        for (int step = 0; step < kSteps; ++step) {
            const double t = 1.0 * step / kSteps;
            line.push_back(glm::mix(at(leg), at(leg + 1), t * t * (3 - 2 * t)) +
                           t * (1 - t) * ((1 - t) * leaving - t * arriving));
        }
    }
    line.push_back(points.back());
    return line;
}

}  // namespace

std::vector<std::vector<Vec2>> outlinesOf(std::string_view type, const std::vector<Vec2>& points) {
    std::vector<std::vector<Vec2>> lines;
    if (type == "POINT" || type == "MULTIPOINT") {
        for (const Vec2& point : points) lines.push_back({point});
    } else if (type == "CIRCLE" && points.size() >= 2) {
        const Vec2 radius = points[1] - points[0];
        lines.push_back(ellipseThrough(points[0], radius, {-radius.y, radius.x}));
    } else if (type == "ELLIPSE" && points.size() >= 4) {
        lines.push_back(ellipseThrough((points[0] + points[1]) / 2.0, (points[1] - points[0]) / 2.0,
                                       (points[3] - points[2]) / 2.0));
    } else if ((type == "POLYLINE" || type == "POLYGON" || type == "INTERPOLATED") && !points.empty()) {
        lines.push_back(type == "INTERPOLATED" && points.size() > 2 ? splineThrough(points) : points);
    }
    return lines;
}

}  // namespace trivox::dicom
