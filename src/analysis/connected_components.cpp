#include "analysis/connected_components.h"

#include <algorithm>
#include <numeric>

namespace trivox {

ConnectedComponents::ConnectedComponents(const Region& region, std::optional<int> splittingAxis)
    : region_(region), rowStarts_{0} {
    const Index3 size = region.size();
    for (int k = 0; k < size.z; ++k) {
        for (int j = 0; j < size.y; ++j) rowStarts_.push_back(rowStarts_.back() + region.row(j, k).size());
    }
    // Each run points to an earlier one of its part, and the first to itself.
    std::vector<std::uint32_t> leaders(rowStarts_.back());
    std::iota(leaders.begin(), leaders.end(), 0);
    const auto rootOf = [&](std::size_t run) {
        while (leaders[run] != run) run = leaders[run] = leaders[leaders[run]];
        return run;
    };
    const auto joinRows = [&](int j, int k, int otherJ, int otherK) {
        const auto own = region.row(j, k);
        const auto other = region.row(otherJ, otherK);
        for (std::size_t a = 0, b = 0; a < own.size() && b < other.size(); ++(own[a].end < other[b].end ? a : b)) {
            if (own[a].first >= other[b].end || other[b].first >= own[a].end) continue;
            const std::size_t one = rootOf(firstRunOf(j, k) + a);
            const std::size_t two = rootOf(firstRunOf(otherJ, otherK) + b);
            leaders[std::max(one, two)] = std::min(one, two);
        }
    };
    for (int k = 0; k < size.z; ++k) {
        for (int j = 0; j < size.y; ++j) {
            if (j > 0 && splittingAxis != 1) joinRows(j, k, j - 1, k);
            if (k > 0 && splittingAxis != 2) joinRows(j, k, j, k - 1);
        }
    }
    region.forEachRun([&](const Region::Run& run, int j, int k) {
        const std::size_t root = rootOf(partOfRun_.size());
        if (root == partOfRun_.size()) parts_.emplace_back();
        partOfRun_.push_back(root == partOfRun_.size() ? parts_.size() - 1 : partOfRun_[root]);
        Part& part = parts_[partOfRun_.back()];
        part.voxels += run.end - run.first;
        part.sum += Vec3((run.first + run.end - 1) / 2.0, j, k) * (1.0 * (run.end - run.first));
        part.low = glm::min(part.low, Index3(run.first, j, k));
        part.high = glm::max(part.high, Index3(run.end - 1, j, k));
    });
}

std::optional<std::size_t> ConnectedComponents::partAt(const Index3& voxel) const {
    if (!region_.contains(voxel)) return std::nullopt;
    const auto runs = region_.row(voxel.y, voxel.z);
    const auto run = std::ranges::find_if(runs, [&](const Region::Run& r) { return voxel.x < r.end; });
    return partOfRun_[firstRunOf(voxel.y, voxel.z) + (run - runs.begin())];
}

Region ConnectedComponents::where(const std::function<bool(std::size_t)>& isChosen) const {
    return {region_.size(), region_.bounds(), [&](int j, int k, Region::Runs& runs) {
                std::size_t index = firstRunOf(j, k);
                for (const Region::Run& run : region_.row(j, k)) {
                    if (isChosen(partOfRun_[index++])) runs.push_back(run);
                }
            }};
}

}  // namespace trivox
