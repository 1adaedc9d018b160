#include "segmentation/morphology.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace trivox {
namespace {

/// Where a ball round voxel (i, j) of one slice cuts a row: from i + `low` to i + `high` in row j + `rowShift`.
struct Chord {
    int rowShift = 0, slice = 0, low = 0, high = 0;
};

std::vector<Chord> chordsOf(const Geometry& geometry, int k, double radiusMm) {
    const Mat3& axes = geometry.grid().patientFromVoxel.linear;
    const Vec3 normal = geometry.grid().normalOf(2);
    const Vec3 across = glm::normalize(glm::cross(normal, axes[0]));
    const double rowGapMm = glm::dot(axes[1], across);
    const double squaredStep = glm::dot(axes[0], axes[0]);
    // So that a voxel at just that distance counts, whatever the rounding.
    const double reachMm = radiusMm * (1 + 1e-7);
    const Vec2 most(geometry.size());
    std::vector<Chord> chords;
    const auto addSlice = [&](int slice) {
        const Vec3 shift = geometry.patientFromVoxel({0, 0, 1.0 * slice}) - geometry.patientFromVoxel({0, 0, 1.0 * k});
        if (slice < 0 || slice >= geometry.size().z || std::abs(glm::dot(shift, normal)) > reachMm) return false;
        const Vec2 rows = glm::clamp(Vec2(-1, 1) * (reachMm / std::abs(rowGapMm)) - glm::dot(shift, across) / rowGapMm,
                                     -most.y, most.y);
        for (auto row = static_cast<int>(std::ceil(rows[0])); row <= rows[1]; ++row) {
            const Vec3 start = shift + axes[1] * (1.0 * row);
            const double middle = -glm::dot(start, axes[0]) / squaredStep;
            const double squaredHalf = middle * middle + (reachMm * reachMm - glm::dot(start, start)) / squaredStep;
            if (squaredHalf < 0) continue;
            const Vec2 ends = glm::clamp(middle + Vec2(-1, 1) * std::sqrt(squaredHalf), -most.x, most.x);
            const Chord chord{row, slice, static_cast<int>(std::ceil(ends[0])), static_cast<int>(std::floor(ends[1]))};
            if (chord.low <= chord.high) chords.push_back(chord);
        }
        return true;
    };
    for (int slice = k; addSlice(slice);) ++slice;
    for (int slice = k - 1; addSlice(slice);) --slice;
    return chords;
}

VoxelBox boxWithin(const Region& region, const Geometry& geometry, double radiusMm) {
    return region.isEmpty() ? VoxelBox{} : boxAround(geometry, cornersOf(geometry, region.bounds()), radiusMm);
}

/// Only right within `box`, and only in the rows that `wanted` has runs in, unless that is null.
Region spread(const Region& region, const Geometry& geometry, double radiusMm, const VoxelBox& box,
              const Region* wanted, Job& job) {
    return Region::bySlices(region.size(), box, [&](int slice) -> Region::RowFiller {
        job.throwIfCancelled();
        std::vector<Chord> chords = chordsOf(geometry, slice, radiusMm);
        std::erase_if(chords, [&](const Chord& chord) { return !region.slice(chord.slice); });
        // For each column, the end of the longest run that starts there.
        return [&, chords, ends = std::vector<int>(box.end.x + 1)](int j, int k, Region::Runs& runs) mutable {
            if (wanted != nullptr && wanted->row(j, k).empty()) return;
            int first = box.end.x;
            int last = 0;
            for (const Chord& chord : chords) {
                for (const Region::Run& run : region.row(j + chord.rowShift, chord.slice)) {
                    const int start = std::clamp(run.first - chord.high, box.low.x, box.end.x);
                    ends[start] = std::max(ends[start], run.end - chord.low);
                    first = std::min(first, start);
                    last = std::max(last, start);
                }
            }
            for (int i = first; i <= last; ++i) {
                if (ends[i] > 0) Region::add(runs, i, std::min(std::exchange(ends[i], 0), box.end.x));
            }
        };
    });
}

}  // namespace

Region dilated(const Region& region, const Geometry& geometry, double radiusMm, Job& job) {
    return spread(region, geometry, radiusMm, boxWithin(region, geometry, radiusMm), nullptr, job);
}

Region eroded(const Region& region, const Geometry& geometry, double radiusMm, Job& job) {
    const Region outside = Region::ofBox(region.size(), boxWithin(region, geometry, radiusMm)) - region;
    return region - spread(outside, geometry, radiusMm, region.bounds(), &region, job);
}

Region opened(const Region& region, const Geometry& geometry, double radiusMm, Job& job) {
    return dilated(eroded(region, geometry, radiusMm, job), geometry, radiusMm, job);
}

Region closed(const Region& region, const Geometry& geometry, double radiusMm, Job& job) {
    return eroded(dilated(region, geometry, radiusMm, job), geometry, radiusMm, job);
}

Region smoothed(const Region& region, const Geometry& geometry, double radiusMm, Job& job) {
    const Index3 size = region.size();
    return Region::bySlices(size, boxWithin(region, geometry, radiusMm), [&](int slice) -> Region::RowFiller {
        job.throwIfCancelled();
        // A run's overlap with a sliding chord is a trapezium, whose second differences are four impulses.
        return [&, chords = chordsOf(geometry, slice, radiusMm), bends = std::vector<int>(3 * size.x + 2)](
                   int j, int, Region::Runs& runs) mutable {
            std::ranges::fill(bends, 0);
            int* atColumn = &bends[size.x];
            for (const Chord& chord : chords) {
                const auto addRun = [&](int first, int end, int weight) {
                    atColumn[first - chord.high] += weight;
                    atColumn[first - chord.low + 1] -= weight;
                    atColumn[end - chord.high] -= weight;
                    atColumn[end - chord.low + 1] += weight;
                };
                if (j + chord.rowShift >= 0 && j + chord.rowShift < size.y) addRun(0, size.x, -1);
                for (const Region::Run& run : region.row(j + chord.rowShift, chord.slice))
                    addRun(run.first, run.end, 2);
            }
            for (int pass = 0; pass < 2; ++pass) std::partial_sum(bends.data(), atColumn + size.x, bends.data());
            Region::addWhere(runs, 0, size.x, [&](int i) { return atColumn[i] > 0; });
        };
    });
}

}  // namespace trivox
