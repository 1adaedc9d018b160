#include "segmentation/islands.h"

#include <algorithm>

namespace trivox {

std::vector<double> volumesMlOf(const ConnectedComponents& parts, const Geometry& geometry) {
    std::vector<double> voxelsMl(geometry.size().z);
    for (int k = 0; k < geometry.size().z; ++k) voxelsMl[k] = geometry.voxelVolumeMm3(k) / 1000;
    std::vector<double> volumesMl(parts.all().size());
    parts.forEachRun([&](std::size_t part, const Region::Run& run, int, int k) {
        volumesMl[part] += (run.end - run.first) * voxelsMl[k];
    });
    return volumesMl;
}

Region largestIsland(const Region& region, const Geometry& geometry) {
    const ConnectedComponents parts(region);
    const std::vector<double> volumesMl = volumesMlOf(parts, geometry);
    return parts.only(std::ranges::max_element(volumesMl) - volumesMl.begin());
}

Region withoutIslandsBelow(const Region& region, const Geometry& geometry, double leastMl) {
    const ConnectedComponents parts(region);
    return parts.where(
        [&, volumesMl = volumesMlOf(parts, geometry)](std::size_t part) { return volumesMl[part] >= leastMl; });
}

Region islandsTouching(const Region& region, const Region& seeds) {
    const ConnectedComponents parts(region);
    std::vector<bool> isTouched(parts.all().size());
    (region & seeds).forEachRun([&](const Region::Run& run, int j, int k) {
        isTouched[*parts.partAt({run.first, j, k})] = true;
    });
    return parts.where([&](std::size_t part) { return isTouched[part]; });
}

Region holesOf(const Region& region, std::optional<int> splittingAxis) {
    const VoxelBox box = region.bounds();
    const ConnectedComponents parts(Region::ofBox(region.size(), box) - region, splittingAxis);
    return parts.where([&](std::size_t index) {
        const ConnectedComponents::Part& part = parts.all()[index];
        for (int axis = 0; axis < 3; ++axis) {
            // A single image has no third direction to leak in.
            if (axis != splittingAxis && region.size()[axis] > 1 &&
                (part.low[axis] == box.low[axis] || part.high[axis] + 1 == box.end[axis]))
                return false;
        }
        return true;
    });
}

}  // namespace trivox
