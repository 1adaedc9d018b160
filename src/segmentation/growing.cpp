#include "segmentation/growing.h"

#include "analysis/statistics.h"
#include "segmentation/islands.h"
#include "segmentation/morphology.h"
#include "segmentation/voxel_array.h"

namespace trivox {

double noiseAround(const Volume& volume, const PatientPoint& point) {
    // For normal noise, the median difference of two values is this many standard deviations.
    constexpr double kMedianDifference = 0.954;
    std::vector<double> differences;
    ballOf(volume.geometry(), point, 8 * volume.geometry().grid().meanSpacingMm())
        .forEachRun([&](const Region::Run& run, int j, int k) {
            // Next neighbours share part of their noise.
            for (int i = run.first + 2; i < run.end; ++i) {
                const double difference = std::abs(volume.valueAt({i, j, k}) - volume.valueAt({i - 2, j, k}));
                if (std::isfinite(difference)) differences.push_back(difference);
            }
        });
    return quantileOf(differences, 0.5) / kMedianDifference;
}

double medianAround(const Volume& volume, const PatientPoint& point, double radiusMm) {
    const auto nearest = volume.geometry().nearestVoxel(point);
    if (!nearest) return NAN;
    std::vector<double> values;
    ballOf(volume.geometry(), point, radiusMm).forEachVoxel([&](const Index3& voxel) {
        if (std::isfinite(volume.valueAt(voxel))) values.push_back(volume.valueAt(voxel));
    });
    return values.empty() ? volume.valueAt(*nearest) : quantileOf(values, 0.5);
}

Region grownFrom(const Volume& volume, const PatientPoint& seed, const Vec2& range, double reachMm, Job& job) {
    job.beginStage("Growing", 0);
    const auto voxel = volume.geometry().nearestVoxel(seed);
    if (!voxel) return Region(volume.geometry().size());
    const ConnectedComponents parts(ballOf(volume.geometry(), seed, reachMm).withValues(volume, range[0], range[1]));
    return parts.only(parts.partAt(*voxel));
}

Region grownAlike(const Volume& volume, const PatientPoint& seed, double reachMm, Job& job) {
    job.beginStage("Growing", 0);
    const Geometry& geometry = volume.geometry();
    const auto voxel = geometry.nearestVoxel(seed);
    if (!voxel) return Region(geometry.size());
    const VoxelBox box = boxAround(geometry, {&seed, 1}, reachMm);
    VoxelArray<float> values = valuesIn(volume, box);
    blur(values, 0.7 * geometry.grid().smallestSpacingMm() / geometry.spacingMm());
    const double middle = medianAround(volume, seed, 2 * geometry.grid().smallestSpacingMm());
    const double tolerance = std::max(1.5 * noiseAround(volume, seed), 0.1 * std::abs(middle));
    const Region alike = values.where([&](std::size_t at) { return std::abs(values.values[at] - middle) <= tolerance; })
                             .shifted(box.low, geometry.size());
    // Without the threads by which it would leak; and with the rim that smoothing has taken.
    const double neckMm = 1.01 * geometry.grid().smallestSpacingMm();
    const Region core = islandsTouching(eroded(alike & ballOf(geometry, seed, reachMm), geometry, neckMm, job),
                                        ballOf(geometry, seed, 2 * geometry.grid().meanSpacingMm()));
    if (core.isEmpty()) return grownFrom(volume, seed, volume.valueAt(*voxel) + Vec2(-1, 1) * tolerance, reachMm, job);
    const Region grown = dilated(core, geometry, neckMm, job);
    return withHolesFilled(grown | grown.dilated(Index3(1)).withValues(volume, middle - tolerance, middle + tolerance));
}

std::vector<Region> grownFromSeeds(const Volume& volume, const std::vector<Region>& seeds, Job& job) {
    const Geometry& geometry = volume.geometry();
    VoxelBox box;
    for (const Region& own : seeds) box = box | own.bounds();
    const double marginMm = 0.15 * glm::length(Vec3(box.size()) * geometry.spacingMm());
    box = boxAround(geometry, cornersOf(geometry, box), marginMm);
    job.beginStage("Growing from the seeds", voxelCount(box.size()) / 65536);
    VoxelArray<float> values = valuesIn(volume, box);
    blur(values, 0.8 * geometry.grid().meanSpacingMm() / geometry.spacingMm());

    VoxelArray<std::uint8_t> owners(box.size());
    VoxelArray<std::uint32_t> costs(box.size(), UINT32_MAX);
    LevelQueue queue;
    std::vector<float> steps;
    std::vector<glm::vec2> ranges;
    for (std::size_t index = 0; index < seeds.size(); ++index) {
        std::vector<float> seen;
        seeds[index].forEachVoxel([&](const Index3& voxel) {
            const Index3 own = voxel - box.low;
            owners[own] = index + 1;
            costs[own] = 0;
            queue.push(0, own);
            steps.push_back(std::abs(values[own] - values[glm::max(own - Index3(1, 0, 0), 0)]));
            seen.push_back(values[own]);
        });
        ranges.emplace_back(quantileOf(seen, 0.05), quantileOf(seen, 0.95));
    }
    // Squares make an edge dearer than a long way through noise, whose steps the seeds show.
    const float usualStep =
        std::max({quantileOf(steps, 0.6),
                  1e-3F * static_cast<float>(volume.histogram().maximum() - volume.histogram().minimum()) / 4, 1e-20F});
    const Vec3 lengths = geometry.spacingMm() / geometry.grid().smallestSpacingMm();
    for (std::size_t count = 1; const auto voxel = queue.pop(); ++count) {
        if (count % 65536 == 0) job.advance();
        if (costs[*voxel] != queue.level()) continue;
        forEachNeighbour(*voxel, box.size(), [&](const Index3& next, int axis) {
            const float step = std::min(std::abs(values[next] - values[*voxel]) / usualStep, 16.0F);
            const glm::vec2 range = ranges[owners[*voxel] - 1];
            const float strangeness =
                std::min(std::abs(values[next] - std::clamp(values[next], range[0], range[1])) / usualStep, 16.0F);
            const auto cost = costs[*voxel] + static_cast<std::uint32_t>(lengths[axis] + 0.5 +
                                                                         4 * (step * step + strangeness * strangeness));
            if (cost >= costs[next]) return;
            costs[next] = cost;
            owners[next] = owners[*voxel];
            queue.push(cost, next);
        });
    }
    std::vector<Region> grown;
    grown.reserve(seeds.size());
    for (std::size_t index = 0; index < seeds.size(); ++index)
        grown.push_back(owners.equalTo(index + 1).shifted(box.low, geometry.size()));
    return grown;
}

}  // namespace trivox
