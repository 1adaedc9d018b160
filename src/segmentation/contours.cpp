#include "segmentation/contours.h"

#include <algorithm>
#include <map>
#include <stdexcept>

#include "core/polygon.h"
#include "segmentation/voxel_array.h"

namespace trivox {
namespace {

/// Planning systems round coordinates to a tenth of a millimetre.
constexpr double kSamePlaneMm = 0.11;
/// Planes farther apart than this belong to separate parts.
constexpr double kWidestGapMm = 10.5;

/// As long as twice its area.
Vec3 areaNormalOf(const Outline& outline) {
    Vec3 sum(0);
    for (std::size_t index = 2; index < outline.size(); ++index)
        sum += glm::cross(outline[index - 1] - outline[0], outline[index] - outline[0]);
    return sum;
}

Vec3 commonNormalOf(const std::vector<Outline>& outlines) {
    Vec3 sum(0);
    for (const Outline& outline : outlines) {
        const Vec3 own = areaNormalOf(outline);
        sum += glm::dot(own, sum) < 0 ? -own : own;
    }
    if (glm::length(sum) == 0) return {0, 0, 1};
    return glm::normalize(sum[dominantAxis(sum)] < 0 ? -sum : sum);
}

}  // namespace

PlaneAxes PlaneAxes::across(const Vec3& normal) {
    const Vec3 v = glm::normalize(glm::cross(normal, std::abs(normal.x) < 0.9 ? Vec3(1, 0, 0) : Vec3(0, 1, 0)));
    return {glm::cross(v, normal), v, normal};
}

std::vector<double> Contours::Level::crossingsOf(const Vec2& start, const Vec2& step) const {
    const Vec2 along = step / glm::dot(step, step);
    const auto sideOf = [&](const Vec2& corner) {
        return step.x * (corner.y - start.y) - step.y * (corner.x - start.x);
    };
    std::vector<double> places;
    for (const std::vector<Vec2>& polygon : polygons) {
        Vec2 before = polygon.back();
        double sideBefore = sideOf(before);
        for (const Vec2& corner : polygon) {
            const double side = sideOf(corner);
            if ((side > 0) != (sideBefore > 0))
                places.push_back(glm::dot(glm::mix(before, corner, sideBefore / (sideBefore - side)) - start, along));
            before = corner;
            sideBefore = side;
        }
    }
    std::ranges::sort(places);
    return places;
}

Contours::Contours(std::vector<Outline> outlines, double usualGapMm)
    : outlines_(std::move(outlines)), gapMm_(usualGapMm), axes_(PlaneAxes::across(commonNormalOf(outlines_))) {
    std::multimap<double, std::vector<Vec2>> sorted;
    for (const Outline& outline : outlines_) {
        if (outline.size() < 3) continue;
        std::vector<Vec2> polygon;
        Vec2 depthsMm(INFINITY, -INFINITY);
        for (const PatientPoint& point : outline) {
            polygon.push_back(axes_.placeOf(point));
            depthsMm = {std::min(depthsMm[0], axes_.depthOf(point)), std::max(depthsMm[1], axes_.depthOf(point))};
        }
        if (!(depthsMm[1] - depthsMm[0] <= 4 * kSamePlaneMm))
            throw std::invalid_argument("its contours are not flat, or not in parallel planes");
        sorted.emplace((depthsMm[0] + depthsMm[1]) / 2, std::move(polygon));
    }
    std::vector<double> gapsMm;
    for (auto& [depthMm, polygon] : sorted) {
        const double gapMm = levels_.empty() ? INFINITY : depthMm - levels_.back().depthMm;
        if (gapMm > kSamePlaneMm) levels_.push_back({depthMm});
        if (gapMm > kSamePlaneMm && gapMm < kWidestGapMm) gapsMm.push_back(gapMm);
        // A contour that is listed twice must not cancel itself.
        std::vector<std::vector<Vec2>>& polygons = levels_.back().polygons;
        if (std::ranges::count(polygons, polygon) == 0) polygons.push_back(std::move(polygon));
    }
    if (gapsMm.size() > 1 || (gapsMm.size() == 1 && !(gapMm_ > 0 && gapMm_ < gapsMm[0])))
        gapMm_ = quantileOf(gapsMm, 0.4);
    for (std::size_t index = 0; index < levels_.size(); ++index) {
        Level& level = levels_[index];
        level.reachMm = level.depthMm + Vec2(-0.5, 0.5) * gapMm_;
        if (index > 0 && level.depthMm - levels_[index - 1].depthMm < 1.5 * gapMm_)
            level.reachMm[0] = levels_[index - 1].reachMm[1] = (level.depthMm + levels_[index - 1].depthMm) / 2;
    }
}

const Contours::Level* Contours::levelAt(double depthMm) const {
    // Off the exact middle, so that rounding never takes two levels, or none.
    depthMm += 1e-5;
    const auto found = std::ranges::upper_bound(levels_, depthMm, {}, [](const Level& own) { return own.reachMm[1]; });
    return found != levels_.end() && found->reachMm[0] <= depthMm ? &*found : nullptr;
}

std::optional<std::vector<int>> Contours::slicesIn(const Geometry& geometry) const {
    if (glm::length(glm::cross(geometry.grid().normalOf(2), axes_.normal)) > 2e-3) return std::nullopt;
    std::vector<int> slices;
    for (const Level& level : levels_) {
        const VoxelPoint voxel = geometry.voxelFromPatient(axes_.pointAt(level.polygons[0][0], level.depthMm));
        const double k = std::round(voxel.z);
        if (k < 0 || k >= geometry.size().z ||
            std::abs(axes_.depthOf(geometry.patientFromVoxel({voxel.x, voxel.y, k})) - level.depthMm) > kSamePlaneMm)
            return std::nullopt;
        slices.push_back(static_cast<int>(k));
    }
    return slices;
}

Region Contours::on(const Geometry& geometry, Job& job) const {
    Outline corners;
    for (const Level& level : levels_) {
        Vec2 low(INFINITY);
        Vec2 high(-INFINITY);
        for (const std::vector<Vec2>& polygon : level.polygons) {
            for (const Vec2& corner : polygon)
                std::tie(low, high) = std::pair(glm::min(low, corner), glm::max(high, corner));
        }
        for (const Vec2& corner : {low, high, Vec2(low.x, high.y), Vec2(high.x, low.y)})
            corners.push_back(axes_.pointAt(corner, level.depthMm));
    }
    const VoxelBox box = boxAround(geometry, corners, gapMm_);
    // Contours that were drawn on these very slices belong to those alone, however unevenly they lie.
    const std::vector<int> slices = slicesIn(geometry).value_or(std::vector<int>());
    const bool isDrawnOnIt = slices.size() == 1 || std::ranges::adjacent_find(slices, [](int a, int b) {
                                                       return std::abs(a - b) == 1;
                                                   }) != slices.end();
    const Vec3 step = geometry.grid().patientFromVoxel.linear[0];
    const double stepDepthMm = isDrawnOnIt ? 0 : glm::dot(step, axes_.normal);
    const Vec2 flatStep = axes_.placeOf(PatientPoint::at(step));
    return {geometry.size(), box, [&](int j, int k, Region::Runs& runs) {
                job.throwIfCancelled();
                const PatientPoint first = geometry.patientFromVoxel({0, 1.0 * j, 1.0 * k});
                const auto levelOf = [&](int i) {
                    if (!isDrawnOnIt) return levelAt(axes_.depthOf(first) + i * stepDepthMm);
                    const auto found = std::ranges::find(slices, k);
                    return found != slices.end() ? &levels_[found - slices.begin()] : nullptr;
                };
                for (int from = box.low.x, end = from; from < box.end.x; from = end) {
                    const Level* level = levelOf(from);
                    if (stepDepthMm == 0) end = box.end.x;
                    while (end < box.end.x && levelOf(end) == level) ++end;
                    if (level == nullptr) continue;
                    const bool isAcross = glm::length(flatStep) < 1e-9;
                    const std::vector<double> places =
                        level->crossingsOf(axes_.placeOf(first), isAcross ? Vec2(1, 0) : flatStep);
                    if (isAcross && (std::ranges::upper_bound(places, 0.0) - places.begin()) % 2 == 1)
                        Region::add(runs, from, end);
                    const auto columnAt = [&](double place) {
                        return static_cast<int>(std::clamp<double>(std::ceil(place), from, end));
                    };
                    for (std::size_t n = 1; n < places.size() && !isAcross; n += 2)
                        Region::add(runs, columnAt(places[n - 1]), columnAt(places[n]));
                }
            }};
}

}  // namespace trivox
