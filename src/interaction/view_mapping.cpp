#include "interaction/view_mapping.h"

#include "scene/presentation/slicing.h"

namespace trivox {

CurvedFrame curvedFrameOf(const Scene& scene, ViewportId view, const Vec2& size) {
    return {curveOf(scene, view).points, curvedViewOf(scene, view), size};
}

ViewMapping::ViewMapping(const Scene& scene, ViewportId view, const Vec2& size) : size_(size) {
    if (scene.viewport(view).slice() != nullptr) {
        map_ = sliceFrameOf(scene, view, size);
        reachMm_ = 0.499 * thicknessMmOf(scene, view);
    } else if (scene.viewport(view).isCurved()) {
        const CurvedFrame& curved = map_.emplace<CurvedFrame>(curvedFrameOf(scene, view, size));
        for (int y = 0; y < size.y; ++y) rows_.push_back(curved.rowAt(y + 0.5));
        reachMm_ = std::max({curvedViewOf(scene, view).slab.thicknessMm / 2,
                             scene.layerOf(view).grid().smallestSpacingMm(), curved.pixelMm()});
    } else {
        map_ = projectionOf(scene, view, size);
    }
}

std::optional<ViewMapping::Place> ViewMapping::placeOf(const PatientPoint& point) const {
    if (slice() != nullptr) return Place{slice()->positionOf(point), slice()->plane().distanceMm(point)};
    if (projection() != nullptr) {
        const auto position = projection()->positionOf(point);
        return position ? std::optional(Place{*position}) : std::nullopt;
    }
    const auto offOf = [&](const CurvedFrame::Row& row) {
        return glm::length(glm::cross(point - row.centre, row.axes.right));
    };
    const auto row = std::ranges::min_element(rows_, {}, offOf);
    return Place{{size_.x / 2 + glm::dot(point - row->centre, row->axes.right) / pixelMmAt(point),
                  static_cast<double>(row - rows_.begin()) + 0.5},
                 offOf(*row)};
}

PatientPoint ViewMapping::pointAt(const Vec2& position, const PatientPoint& near) const {
    if (slice() != nullptr)
        return slice()->pointAt(position) + slice()->axes.normal() * slice()->plane().distanceMm(near);
    if (projection() == nullptr) return std::get<CurvedFrame>(map_).pointAt(position);
    const Vec3 forward = projection()->rayThrough(size_ / 2.0).direction;
    const Ray ray = projection()->rayThrough(position);
    return ray.at(glm::dot(near - ray.origin, forward) / glm::dot(ray.direction, forward));
}

double ViewMapping::pixelMmAt(const PatientPoint& point) const {
    if (slice() != nullptr) return slice()->pixelMm;
    return projection() != nullptr ? projection()->pixelMmAt(point) : std::get<CurvedFrame>(map_).pixelMm();
}

std::optional<PatientPoint> pointUnder(const Scene& scene, const PointerEvent& event) {
    if (scene.viewport(event.view).slice() != nullptr)
        return sliceFrameOf(scene, event.view, event.viewSize).pointAt(event.position);
    if (scene.viewport(event.view).isCurved())
        return curvedFrameOf(scene, event.view, event.viewSize).pointAt(event.position);
    const auto depthMm =
        event.frame != nullptr ? event.frame->depthMmAt(event.position / event.viewSize) : std::nullopt;
    if (!depthMm) return std::nullopt;
    return projectionOf(scene, event.view, event.viewSize).rayThrough(event.position).at(*depthMm);
}

}  // namespace trivox
