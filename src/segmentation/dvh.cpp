#include "segmentation/dvh.h"

#include <algorithm>
#include <numeric>

#include "volume/interpolator.h"

namespace trivox {
namespace {

constexpr std::size_t kDvhBins = 20'000;
constexpr double kSamplesPerSegment = 1.5e6;

/// Told the middle of a thin rod, the way from one of its ends to the other, and its volume.
using RodVisitor = std::function<void(const PatientPoint& middle, const Vec3& way, double volumeMm3)>;

int partsOf(double lengthMm, double stepMm) {
    return static_cast<int>(std::clamp(std::ceil(lengthMm / stepMm), 1.0, 1e5));
}

void forEachRod(const Contours& contours, double stepMm, const RodVisitor& visit) {
    for (const Contours::Level& level : contours.levels()) {
        Vec2 span(INFINITY, -INFINITY);
        for (const std::vector<Vec2>& polygon : level.polygons) {
            for (const Vec2& corner : polygon) span = {std::min(span[0], corner.y), std::max(span[1], corner.y)};
        }
        const Vec2 sidesMm(span[1] - span[0], level.reachMm[1] - level.reachMm[0]);
        const glm::ivec2 parts(std::max(partsOf(sidesMm[0], stepMm), 16), partsOf(sidesMm[1], stepMm));
        const Vec2 sectionMm = sidesMm / Vec2(parts);
        for (int row = 0; row < parts[0]; ++row) {
            const double y = span[0] + (row + 0.5) * sectionMm[0];
            const std::vector<double> xs = level.crossingsOf({0, y}, {1, 0});
            for (std::size_t n = 1; n < xs.size(); n += 2) {
                for (int layer = 0; layer < parts[1]; ++layer)
                    visit(contours.axes().pointAt({(xs[n - 1] + xs[n]) / 2, y},
                                                  level.reachMm[0] + (layer + 0.5) * sectionMm[1]),
                          contours.axes().u * (xs[n] - xs[n - 1]), (xs[n] - xs[n - 1]) * sectionMm[0] * sectionMm[1]);
            }
        }
    }
}

void forEachRod(const Region& region, const Geometry& geometry, double stepMm, const RodVisitor& visit) {
    const Mat3& axes = geometry.grid().patientFromVoxel.linear;
    region.forEachRun([&](const Region::Run& run, int j, int k) {
        const auto [below, above] = geometry.halfGapsMm(k);
        const glm::ivec2 parts(partsOf(glm::length(axes[1]), stepMm), partsOf(glm::length(above - below), stepMm));
        const double length = run.end - run.first;
        const PatientPoint corner = geometry.patientFromVoxel({run.first + (length - 1) / 2, j - 0.5, 1.0 * k}) + below;
        for (int row = 0; row < parts[0]; ++row) {
            for (int layer = 0; layer < parts[1]; ++layer)
                visit(corner + axes[1] * ((row + 0.5) / parts[0]) + (above - below) * ((layer + 0.5) / parts[1]),
                      axes[0] * length, length * geometry.voxelVolumeMm3(k) / (parts[0] * parts[1]));
        }
    });
}

}  // namespace

double Dvh::doseTo(double percent) const {
    const auto beyond = std::ranges::upper_bound(atLeastMl, volumeMl * percent / 100, std::greater());
    if (beyond == atLeastMl.begin()) return minimum;
    const double next = beyond == atLeastMl.end() ? 0 : *beyond;
    const double bins = static_cast<double>(beyond - atLeastMl.begin() - 1) +
                        (beyond[-1] - volumeMl * percent / 100) / std::max(beyond[-1] - next, 1e-300);
    return std::clamp(bins * binWidth, minimum, maximum);
}

double Dvh::volumeMlAt(double dose) const {
    const double bin = std::max(std::round(dose / binWidth), 0.0);
    return bin < static_cast<double>(atLeastMl.size()) ? atLeastMl[static_cast<std::size_t>(bin)] : 0;
}

Dvh dvhOf(const Segment& segment, const Volume& dose, const Rigid& doseFromSegment, Job& job) {
    const auto forEach = [&](double stepMm, const RodVisitor& visit) {
        if (segment.contours) return forEachRod(*segment.contours, stepMm, visit);
        forEachRod(*segment.region, *segment.geometry, stepMm, visit);
    };
    double roughMm3 = 0;
    forEach(INFINITY, [&](const PatientPoint&, const Vec3&, double volumeMm3) { roughMm3 += volumeMm3; });
    const double finestMm = std::cbrt(roughMm3 / kSamplesPerSegment);
    const double stepMm =
        std::max({std::min(finestMm, dose.geometry().grid().smallestSpacingMm() / 2), finestMm / 3, 0.02});

    const Interpolator doses(dose);
    Dvh dvh{.minimum = INFINITY, .maximum = -INFINITY, .atLeastMl = std::vector<double>(kDvhBins + 1)};
    dvh.binWidth = std::max(dose.histogram().maximum(), 1e-9) / kDvhBins;
    forEach(stepMm, [&](const PatientPoint& middle, const Vec3& way, double volumeMm3) {
        job.throwIfCancelled();
        const int parts = partsOf(glm::length(way), stepMm);
        const double partMl = volumeMm3 / 1000 / parts;
        for (int part = 0; part < parts; ++part) {
            const double value = doses.at(doseFromSegment(middle + way * ((part + 0.5) / parts - 0.5))).value_or(NAN);
            (std::isfinite(value) ? dvh.volumeMl : dvh.uncoveredMl) += partMl;
            if (!std::isfinite(value)) continue;
            dvh.mean += value * partMl;
            dvh.minimum = std::min(dvh.minimum, value);
            dvh.maximum = std::max(dvh.maximum, value);
            dvh.atLeastMl[static_cast<std::size_t>(std::clamp<double>(value / dvh.binWidth, 0, kDvhBins))] += partMl;
        }
    });
    if (dvh.volumeMl == 0) return {.uncoveredMl = dvh.uncoveredMl, .binWidth = dvh.binWidth, .atLeastMl = {}};
    dvh.mean /= dvh.volumeMl;
    std::partial_sum(dvh.atLeastMl.rbegin(), dvh.atLeastMl.rend(), dvh.atLeastMl.rbegin());
    return dvh;
}

}  // namespace trivox
