#include "analysis/curve.h"

#include <algorithm>
#include <array>

namespace trivox {
namespace {

/// The point `share` of the way from `p[1]` to `p[2]`, by repeated blending (Barry and Goldman).
Vec3 splinePoint(std::array<Vec3, 4> p, double share) {
    std::array<double, 4> knots{};
    for (int n = 1; n < 4; ++n) knots[n] = knots[n - 1] + std::sqrt(glm::length(p[n] - p[n - 1]));
    const double t = std::lerp(knots[1], knots[2], share);
    const auto blend = [&](int into, int from, int to) {
        p[into] = glm::mix(p[into], p[into + 1], (t - knots[from]) / (knots[to] - knots[from]));
    };
    for (int n = 0; n < 3; ++n) blend(n, n, n + 1);
    for (int n = 0; n < 2; ++n) blend(n, n, n + 2);
    blend(0, 1, 2);
    return p[0];
}

}  // namespace

double pathLengthMm(const std::vector<PatientPoint>& points) {
    double lengthMm = 0;
    for (std::size_t index = 1; index < points.size(); ++index)
        lengthMm += glm::length(points[index] - points[index - 1]);
    return lengthMm;
}

Vec3 squaredTo(const Vec3& axis, const Vec3& wanted) {
    const Vec3 rest = wanted - axis * glm::dot(wanted, axis);
    if (glm::length(rest) > 1e-6 * glm::length(wanted)) return glm::normalize(rest);
    return squaredTo(axis, dominantAxis(axis) == 1 ? Vec3(1, 0, 0) : Vec3(0, 1, 0));
}

Curve::Curve(std::vector<PatientPoint> points) {
    const auto coincide = [leastMm = 1e-7 * pathLengthMm(points)](const PatientPoint& a, const PatientPoint& b) {
        return glm::length(a - b) <= leastMm;
    };
    points.erase(std::unique(points.begin(), points.end(), coincide), points.end());
    const int last = static_cast<int>(points.size()) - 1;
    const auto control = [&](int n) {
        const int end = std::clamp(n, 0, last);
        return n == end ? points[n].vec() : 2.0 * points[end].vec() - points[2 * end - n].vec();
    };
    const int pieces = std::clamp(800 / std::max(last, 1), 2, 32);
    stations_.push_back({points[0]});
    for (int leg = 0; leg < last; ++leg) {
        for (int piece = 1; piece <= pieces; ++piece) {
            const auto point = PatientPoint::at(splinePoint(
                {control(leg - 1), control(leg), control(leg + 1), control(leg + 2)}, 1.0 * piece / pieces));
            const double alongMm = stations_.back().alongMm + glm::length(point - stations_.back().point);
            if (alongMm > stations_.back().alongMm) stations_.push_back({.point = point, .alongMm = alongMm});
        }
    }
    Station before;
    for (std::size_t index = 0; index < stations_.size(); ++index) {
        const Vec3 chord = stations_[std::min(index + 1, stations_.size() - 1)].point -
                           stations_[std::max<std::size_t>(index, 1) - 1].point;
        Station& station = stations_[index];
        station.tangent = glm::length(chord) > 0 ? glm::normalize(chord) : before.tangent;
        station.side = squaredTo(station.tangent, before.side);
        before = station;
    }
}

Curve::Station Curve::at(double alongMm) const {
    if (alongMm <= 0 || alongMm >= lengthMm()) {
        const Station& end = alongMm <= 0 ? stations_.front() : stations_.back();
        return {end.point + end.tangent * (alongMm - end.alongMm), end.tangent, end.side, alongMm};
    }
    const auto next = std::ranges::upper_bound(stations_, alongMm, {}, &Station::alongMm);
    const Station& from = next[-1];
    const double share = (alongMm - from.alongMm) / (next->alongMm - from.alongMm);
    const Vec3 blended = glm::mix(from.tangent, next->tangent, share);
    const Vec3 tangent = glm::length(blended) > 1e-6 ? glm::normalize(blended) : from.tangent;
    return {from.point + (next->point - from.point) * share, tangent,
            squaredTo(tangent, glm::mix(from.side, next->side, share)), alongMm};
}

double Curve::nearestAlongMm(const PatientPoint& point) const {
    double bestMm = 0;
    double leastMm = INFINITY;
    for (std::size_t index = 1; index < stations_.size(); ++index) {
        const Station& from = stations_[index - 1];
        const Vec3 leg = stations_[index].point - from.point;
        const double share = std::clamp(glm::dot(point - from.point, leg) / glm::dot(leg, leg), 0.0, 1.0);
        const double distanceMm = glm::length(from.point + leg * share - point);
        if (distanceMm >= leastMm) continue;
        leastMm = distanceMm;
        bestMm = std::lerp(from.alongMm, stations_[index].alongMm, share);
    }
    return bestMm;
}

}  // namespace trivox
