#pragma once

#include "analysis/connected_components.h"

// Islands and holes are 6-connected.
namespace trivox {

/// For each part.
std::vector<double> volumesMlOf(const ConnectedComponents& parts, const Geometry& geometry);
Region largestIsland(const Region& region, const Geometry& geometry);
Region withoutIslandsBelow(const Region& region, const Geometry& geometry, double leastMl);
/// The islands that share a voxel with `seeds`.
Region islandsTouching(const Region& region, const Region& seeds);

/// What the region cuts off from the volume's edge; with an axis, 1 or 2, within each plane across it.
Region holesOf(const Region& region, std::optional<int> splittingAxis = {});
inline Region withHolesFilled(const Region& region, std::optional<int> splittingAxis = {}) {
    return region | holesOf(region, splittingAxis);
}

}  // namespace trivox
