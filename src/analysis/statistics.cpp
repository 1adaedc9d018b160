#include "analysis/statistics.h"

#include <algorithm>
#include <map>
#include <numbers>

#include "analysis/connected_components.h"
#include "analysis/lattice.h"

namespace trivox {
namespace {

/// The voxel centres of one row: `first + step * i`.
struct RowLine {
    PatientPoint first;
    Vec3 step;

    RowLine(const Geometry& geometry, int j, int k)
        : first(geometry.patientFromVoxel({0, 1.0 * j, 1.0 * k})), step(geometry.grid().patientFromVoxel.linear[0]) {}
    PatientPoint at(int i) const { return first + step * (1.0 * i); }
    /// From the first up to the last voxel that may lie in a ball.
    glm::ivec2 spanNear(const PatientPoint& centre, double radiusMm, int count) const {
        const double nearest = glm::dot(centre - first, step) / glm::dot(step, step);
        if (glm::length(first + step * nearest - centre) > radiusMm * (1 + 1e-9)) return {0, 0};
        const double reach = radiusMm / glm::length(step) + 1;
        return glm::clamp(Vec2(nearest - reach, nearest + reach + 1), 0.0, 1.0 * count);
    }
};

using Kernel = std::vector<std::pair<Index3, double>>;

/// The shares of a ball round voxel `centre` that fall into that voxel and into its neighbours, by their offsets.

Kernel ballKernelAt(const Geometry& geometry, const Index3& centre, double radiusMm) {
    constexpr int kPoints = 40'000;
    const PatientPoint middle = geometry.patientFromVoxel(VoxelPoint::at(centre));
    std::map<std::array<int, 3>, double> counts;
    double total = 0;
    for (int index = 0; index < kPoints; ++index) {
        const Vec3 offset = 2.0 * scatteredPoint(index) - 1.0;
        if (glm::dot(offset, offset) > 1) continue;
        for (const double side : {-radiusMm, radiusMm}) {
            const Vec3 voxel = glm::floor(geometry.voxelFromPatient(middle + offset * side).vec() + 0.5);
            const Index3 step = Index3(glm::clamp(voxel, -1e6, 1e6)) - centre;
            ++counts[{step.x, step.y, step.z}];
            ++total;
        }
    }
    Kernel kernel;
    for (const auto& [step, count] : counts) kernel.emplace_back(Index3(step[0], step[1], step[2]), count / total);
    return kernel;
}

}  // namespace

Region ballOf(const Geometry& geometry, const PatientPoint& centre, double radiusMm) {
    return {geometry.size(), boxAround(geometry, {&centre, 1}, radiusMm), [&](int j, int k, Region::Runs& runs) {
                const RowLine line(geometry, j, k);
                const glm::ivec2 span = line.spanNear(centre, radiusMm, geometry.size().x);
                Region::addWhere(runs, span[0], span[1], [&](int i) {
                    const Vec3 offset = line.at(i) - centre;
                    return glm::dot(offset, offset) <= radiusMm * radiusMm;
                });
            }};
}

Region patchOf(const Geometry& geometry, const Plane& plane, double radiusMm,
               const std::function<bool(const PatientPoint&)>& isInside) {
    // The layer is one voxel thick along the voxel axis that leaves the plane fastest, and so has no holes.
    const Mat3& axes = geometry.grid().patientFromVoxel.linear;
    const double inSliceMm =
        std::max(std::abs(glm::dot(axes[0], plane.normal)), std::abs(glm::dot(axes[1], plane.normal))) / 2;
    std::vector<Vec2> depthsMm(geometry.size().z);
    for (int k = 0; k < geometry.size().z; ++k) {
        const auto [below, above] = geometry.halfGapsMm(k);
        const Vec2 reachMm(-glm::dot(below, plane.normal), -glm::dot(above, plane.normal));
        // Off the exact middle, so that rounding never takes two layers, or none.
        depthsMm[k] =
            Vec2(std::min({reachMm[0], reachMm[1], -inSliceMm}), std::max({reachMm[0], reachMm[1], inSliceMm})) +
            1e-6 * geometry.grid().smallestSpacingMm();
    }
    double thickestMm = 0;
    for (const Vec2& own : depthsMm) thickestMm = std::max(thickestMm, own[1] - own[0]);
    return {geometry.size(), boxAround(geometry, {&plane.point, 1}, radiusMm + thickestMm),
            [&](int j, int k, Region::Runs& runs) {
                const RowLine line(geometry, j, k);
                const Vec2 layerMm = depthsMm[k];
                glm::ivec2 span = line.spanNear(plane.point, radiusMm + layerMm[1] - layerMm[0], geometry.size().x);
                const double firstMm = plane.distanceMm(line.first);
                const double stepMm = glm::dot(line.step, plane.normal);
                const Vec2 endsMm = firstMm + Vec2(span) * stepMm;
                if (std::max(endsMm[0], endsMm[1]) < layerMm[0] || std::min(endsMm[0], endsMm[1]) > layerMm[1]) return;
                Region::addWhere(runs, span[0], span[1], [&](int i) {
                    const double depthMm = firstMm + i * stepMm;
                    return depthMm >= layerMm[0] && depthMm < layerMm[1] && isInside(line.at(i));
                });
            }};
}

Statistics statisticsOf(const Volume& volume, const Region& region) {
    Statistics result;
    // Sums are taken from the first value, which keeps the variance exact for values far from 0.
    double origin = 0;
    double sum = 0;
    double squares = 0;
    region.forEachRun([&](const Region::Run& run, int j, int k) {
        const std::uint64_t before = result.voxels;
        for (int i = run.first; i < run.end; ++i) {
            const double value = volume.valueAt({i, j, k});
            if (!std::isfinite(value)) continue;
            if (result.voxels == 0 || value > result.maximum) result.brightest = {i, j, k};
            if (result.voxels++ == 0) origin = result.minimum = result.maximum = value;
            result.minimum = std::min(result.minimum, value);
            result.maximum = std::max(result.maximum, value);
            sum += value - origin;
            squares += (value - origin) * (value - origin);
        }
        result.volumeMl += static_cast<double>(result.voxels - before) * volume.geometry().voxelVolumeMm3(k) / 1000;
    });
    if (result.voxels == 0) return result;
    const auto count = static_cast<double>(result.voxels);
    result.mean = origin + sum / count;
    result.standardDeviation = std::sqrt(std::max(squares / count - (sum / count) * (sum / count), 0.0));
    return result;
}

std::optional<double> peakOf(const Volume& volume, const Region& region) {
    constexpr std::size_t kMostCentres = 5000;
    const double radiusMm = std::cbrt(750 / std::numbers::pi);
    const Geometry& geometry = volume.geometry();
    std::vector<std::pair<double, Index3>> centres;
    region.forEachVoxel([&](const Index3& voxel) {
        if (const double value = volume.valueAt(voxel); std::isfinite(value)) centres.emplace_back(-value, voxel);
    });
    if (centres.size() > kMostCentres) {
        std::ranges::nth_element(centres, centres.begin() + kMostCentres, {}, [](const auto& c) { return c.first; });
        centres.resize(kMostCentres);
    }
    std::map<int, Kernel> kernels;
    std::optional<double> peak;
    for (const auto& [rank, centre] : centres) {
        Kernel& kernel = kernels[geometry.isRegular() ? 0 : centre.z];
        if (kernel.empty()) kernel = ballKernelAt(geometry, centre, radiusMm);
        double mean = 0;
        for (const auto& [offset, share] : kernel) {
            const Index3 voxel = centre + offset;
            mean += voxel == glm::clamp(voxel, Index3(0), geometry.size() - 1) ? share * volume.valueAt(voxel) : NAN;
        }
        if (std::isfinite(mean)) peak = std::max(peak.value_or(mean), mean);
    }
    return peak;
}

Region partAbove(const Volume& volume, const Region& region, double lowest, const Index3& seed) {
    const ConnectedComponents parts(region.withValues(volume, lowest));
    return parts.only(parts.partAt(seed));
}

}  // namespace trivox
