#include "scene/presentation/curved_frame.h"

#include <algorithm>

namespace trivox {
namespace {

/// Linear between the entries, and beyond them.
double lookedUp(const std::vector<double>& from, const std::vector<double>& to, double value) {
    const auto next = std::upper_bound(from.begin() + 1, from.end() - 1, value) - from.begin();
    return std::lerp(to[next - 1], to[next], (value - from[next - 1]) / (from[next] - from[next - 1]));
}

}  // namespace

CurvedFrame::CurvedFrame(const std::vector<PatientPoint>& points, const CurvedView& presentation, const Vec2& size)
    : curve_(points), presentation_(presentation), size_(size) {
    const Vec3 chord = points.back() - points.front();
    const Vec3 course = glm::length(chord) > 0 ? glm::normalize(chord) : Vec3(0, 0, 1);
    across_ = rotated(squaredTo(course, {1, 0, 0}), course, glm::radians(presentation.turnDegrees));
    std::vector<Curve::Station> stations = curve_.stations();
    stations.insert(stations.begin(), curve_.at(-1));
    stations.push_back(curve_.at(curve_.lengthMm() + 1));
    Vec2 acrossMm(INFINITY, -INFINITY);
    for (std::size_t index = 0; index < stations.size(); ++index) {
        const Vec3 leg = stations[index].point - stations[std::max<std::size_t>(index, 1) - 1].point;
        const double downMm = glm::length(presentation.isStretched ? glm::cross(leg, across_) : leg);
        alongsMm_.push_back(stations[index].alongMm);
        downsMm_.push_back(index == 0 ? 0 : downsMm_.back() + std::max(downMm, 1e-3 * glm::length(leg)));
        const double atMm = glm::dot(stations[index].point.vec(), across_);
        acrossMm = {std::min(acrossMm[0], atMm), std::max(acrossMm[1], atMm)};
    }
    middleAcrossMm_ = (acrossMm[0] + acrossMm[1]) / 2;
    const double widthMm = presentation.sectionWidthMm + (presentation.isStretched ? acrossMm[1] - acrossMm[0] : 0);
    pixelMm_ = std::max(1.15 * downsMm_.back() / size.y, widthMm / size.x) / presentation.zoom;
}

double CurvedFrame::alongMmAt(double y) const {
    return lookedUp(downsMm_, alongsMm_, downsMm_.back() / 2 + presentation_.panMm.y + (y - size_.y / 2) * pixelMm_);
}

CurvedFrame::Row CurvedFrame::rowAt(double y) const {
    const Curve::Station station = curve_.at(alongMmAt(y));
    if (!presentation_.isStretched) {
        const Vec3 right = rotated(station.side, station.tangent, glm::radians(presentation_.turnDegrees));
        return {station.point + right * presentation_.panMm.x, {right, station.tangent}};
    }
    const double asideMm = middleAcrossMm_ + presentation_.panMm.x - glm::dot(station.point.vec(), across_);
    return {station.point + across_ * asideMm, {across_, squaredTo(across_, station.tangent)}};
}

PatientPoint CurvedFrame::pointAt(const Vec2& position) const {
    const Row row = rowAt(position.y);
    return row.centre + row.axes.right * ((position.x - size_.x / 2) * pixelMm_);
}

Vec2 CurvedFrame::positionOf(double alongMm) const {
    const double y =
        size_.y / 2 + (lookedUp(alongsMm_, downsMm_, alongMm) - downsMm_.back() / 2 - presentation_.panMm.y) / pixelMm_;
    const Row row = rowAt(y);
    return {size_.x / 2 + glm::dot(curve_.at(alongMm).point - row.centre, row.axes.right) / pixelMm_, y};
}

}  // namespace trivox
