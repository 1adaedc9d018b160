#include "analysis/vessel.h"

#include <algorithm>
#include <queue>

#include "analysis/curve.h"
#include "analysis/lattice.h"
#include "analysis/statistics.h"
#include "volume/interpolator.h"

namespace trivox {
namespace {

/// Cubic cells round both ends, with room for a vessel that arches as far aside as they are apart.
Grid searchGridOf(const Grid& grid, const PatientPoint& from, const PatientPoint& to) {
    constexpr double kMostCells = 5e6;
    const double roomMm = std::max(glm::length(to - from), 0.4 * grid.radiusMm());
    Vec3 low = glm::min(from.vec(), to.vec()) - roomMm;
    Vec3 high = glm::max(from.vec(), to.vec()) + roomMm;
    for (int axis = 0; axis < 3; ++axis) {
        const Vec2 range = grid.depthRangeMm({{}, Mat3(1)[axis]});
        low[axis] = std::max(low[axis], range[0]);
        high[axis] = std::max(low[axis], std::min(high[axis], range[1]));
    }
    const Vec3 extent = high - low;
    const double cellMm = std::max(grid.smallestSpacingMm(), std::cbrt(extent.x * extent.y * extent.z / kMostCells));
    // The outermost cells are a wall, so that no neighbour is ever out of bounds.
    return {Index3(glm::min(extent / cellMm, 4000.0)) + 3, {Mat3(cellMm), low - cellMm / 2}};
}

class Cells {
public:
    explicit Cells(const Grid& grid) : grid_(grid) {
        for (int n = 0; n < 27; ++n) {
            const Index3 step = Index3(n % 3, n / 3 % 3, n / 9) - 1;
            if (n != 13) steps.emplace_back(indexOf(step), static_cast<float>(glm::length(Vec3(step))));
        }
    }

    int count() const { return static_cast<int>(voxelCount(grid_.size)); }
    int indexOf(const Index3& cell) const { return (cell.z * grid_.size.y + cell.y) * grid_.size.x + cell.x; }
    Index3 cellOf(int index) const {
        return {index % grid_.size.x, index / grid_.size.x % grid_.size.y, index / grid_.size.x / grid_.size.y};
    }
    PatientPoint pointOf(int index) const { return grid_.patientFromVoxel(VoxelPoint::at(cellOf(index))); }
    int nearest(const PatientPoint& point) const {
        return clamped(glm::clamp(grid_.patientFromVoxel.inverse()(point).vec() + 0.5, 0.0, 1e6));
    }
    int clamped(const Index3& cell) const { return indexOf(glm::clamp(cell, Index3(1), grid_.size - 2)); }
    bool isWall(int index) const { return cellOf(index) != glm::clamp(cellOf(index), Index3(1), grid_.size - 2); }

    /// To the 26 neighbours, with their lengths; those to earlier cells first.
    std::vector<std::pair<int, float>> steps;

private:
    Grid grid_;
};

double quantileNear(const Volume& volume, const PatientPoint& point, double radiusMm, double share) {
    std::vector<double> values;
    ballOf(volume.geometry(), point, radiusMm).forEachVoxel([&](const Index3& voxel) {
        if (std::isfinite(volume.valueAt(voxel))) values.push_back(volume.valueAt(voxel));
    });
    std::ranges::sort(values);
    return values.empty() ? 0 : values[static_cast<std::size_t>(share * static_cast<double>(values.size() - 1))];
}

/// The values that count as the vessel: those round its ends' own, down to half way to the tissue about them.
Vec2 lumenRangeOf(const Volume& volume, const std::array<PatientPoint, 2>& ends, double voxelMm) {
    Vec2 bright(0);
    double dark = -INFINITY;
    for (int end = 0; end < 2; ++end) {
        bright[end] = quantileNear(volume, ends[end], 2 * voxelMm, 0.8);
        dark = std::max(dark, quantileNear(volume, ends[end], 20 * voxelMm, 0.25));
    }
    const double higher = std::max(bright[0], bright[1]);
    // Lung is no measure of the tissue that a vessel must stand out from.
    dark = std::max(dark, std::min(0.0, higher - 200));
    // An end that is much dimmer than the other has missed the vessel.
    const double lower =
        std::min(bright[0], bright[1]) - dark < 0.4 * (higher - dark) ? higher : std::min(bright[0], bright[1]);
    return {(lower + dark) / 2, higher + 0.6 * (higher - dark)};
}

/// How many cells each one is from the vessel's wall; 0 outside.
std::vector<float> depthsInside(const Volume& sampled, const Vec2& range, const Cells& cells) {
    std::vector<float> depths(cells.count());
    Region::ofValues(sampled, range[0], range[1]).forEachVoxel([&](const Index3& cell) {
        if (!cells.isWall(cells.indexOf(cell))) depths[cells.indexOf(cell)] = 1e6F;
    });
    const auto lower = [&](int index, int side) {
        for (int n = 0; n < 13 && depths[index] > 1; ++n)
            depths[index] =
                std::min(depths[index], depths[index + side * cells.steps[n].first] + cells.steps[n].second);
    };
    for (int index = 0; index < cells.count(); ++index) lower(index, 1);
    for (int index = cells.count() - 1; index >= 0; --index) lower(index, -1);
    return depths;
}

/// Goes to the nearest cell inside, and climbs to the middle for as long as that is steep: along a vessel the depth
/// hardly changes.
int centred(int index, const std::vector<float>& depths, const Cells& cells) {
    constexpr int kReach = 8;
    const Index3 start = cells.cellOf(index);
    double nearest = kReach;
    for (int n = 0; n < (2 * kReach + 1) * (2 * kReach + 1) * (2 * kReach + 1); ++n) {
        const Index3 step =
            Index3(n, n / (2 * kReach + 1), n / (2 * kReach + 1) / (2 * kReach + 1)) % (2 * kReach + 1) - kReach;
        const int other = cells.clamped(start + step);
        if (depths[other] == 0 || glm::length(Vec3(step)) >= nearest) continue;
        nearest = glm::length(Vec3(step));
        index = other;
    }
    for (int round = 0; round < 40; ++round) {
        const auto slopeOf = [&](const auto& step) {
            return (depths[index + step.first] - depths[index]) / step.second;
        };
        const auto step = std::ranges::max(cells.steps, {}, slopeOf);
        if (slopeOf(step) < 0.45F) break;
        index += step.first;
    }
    return index;
}

/// Dijkstra's search, in which a step costs less the deeper inside the vessel it is. From `last` back to `first`.
std::vector<int> cheapestWay(int first, int last, const std::vector<float>& depths, const Cells& cells, Job& job) {
    constexpr float kOutsideCost = 30;
    std::vector<float> costs(cells.count(), INFINITY);
    std::vector<std::uint8_t> arrivals(cells.count());
    using Entry = std::pair<float, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    costs[first] = 0;
    open.emplace(0, first);
    while (!open.empty() && open.top().second != last) {
        const auto [cost, index] = open.top();
        open.pop();
        if (cost > costs[index] || cells.isWall(index)) continue;
        job.throwIfCancelled();
        for (std::size_t n = 0; n < cells.steps.size(); ++n) {
            const int next = index + cells.steps[n].first;
            const float depth = depths[next];
            const float total = cost + cells.steps[n].second * (depth > 0 ? 1 / (depth * depth * depth) : kOutsideCost);
            if (total >= costs[next]) continue;
            costs[next] = total;
            arrivals[next] = n;
            open.emplace(total, next);
        }
    }
    std::vector<int> way{last};
    while (way.back() != first) way.push_back(way.back() - cells.steps[arrivals[way.back()]].first);
    return way;
}

}  // namespace

VesselPath followVessel(const Volume& volume, const PatientPoint& from, const PatientPoint& to, Job& job) {
    const Grid grid = searchGridOf(volume.geometry().grid(), from, to);
    const double cellMm = grid.smallestSpacingMm();
    job.beginStage("Preparing the search", grid.size.z);
    const VolumePtr smooth = coarsened(volume, cellMm);
    const Interpolator interpolator(*smooth);
    const VolumePtr sampled = sampledVolume(
        grid, [&](const PatientPoint& point) { return interpolator.at(point).value_or(NAN); }, job);

    job.beginStage("Following the vessel", 0);
    const Cells cells(grid);
    const std::vector<float> depths = depthsInside(*sampled, lumenRangeOf(*sampled, {from, to}, cellMm), cells);
    const std::vector<int> way = cheapestWay(centred(cells.nearest(to), depths, cells),
                                             centred(cells.nearest(from), depths, cells), depths, cells, job);

    // Means over about the vessel's radius take out the cells' steps; points are kept two radii apart.
    VesselPath path;
    const int last = static_cast<int>(way.size()) - 1;
    path.strayMm =
        cellMm * static_cast<double>(std::ranges::count_if(way, [&](int cell) { return depths[cell] == 0; }));
    for (int at = 0;;) {
        const int radius = std::clamp(static_cast<int>(depths[way[at]]), 2, 8);
        const int reach = std::min({radius, at, last - at});
        Vec3 sum(0);
        for (int n = at - reach; n <= at + reach; ++n) sum += cells.pointOf(way[n]).vec();
        path.points.push_back(PatientPoint::at(sum / (2.0 * reach + 1)));
        if (at == last) break;
        at = at + 3 * radius + 1 > last ? last : at + 2 * radius + 1;
    }
    if (path.points.size() == 1) path.points = {from, to};
    return path;
}

}  // namespace trivox
