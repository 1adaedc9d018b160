#pragma once

#include <map>

#include "core/error.h"
#include "segmentation/segment.h"

// Between regions and volumes of labels.
namespace trivox {

/// By value, without 0. Throws FileError for fractions or too many labels, and Cancelled.
std::map<std::int64_t, Region> regionsOfLabels(const Volume& labels, const Path& source, Job& job);

struct LabelledRegion {
    RegionPtr region;
    std::uint16_t label = 0;

    bool operator==(const LabelledRegion&) const = default;
};

/// The voxels of `box`. Where regions overlap, the smaller one shows.
Voxels labelsOf(std::vector<LabelledRegion> regions, const VoxelBox& box);
/// For each region, the first layer in which it overlaps none before it.
std::vector<int> layersOf(const std::vector<RegionPtr>& regions);
/// That of the voxels of a box.
Geometry geometryOf(const Geometry& whole, const VoxelBox& box);

}  // namespace trivox
