#pragma once

#include "segmentation/label_volumes.h"
#include "volume/cell_ranges.h"

namespace trivox {

/// Labels with smooth borders. Each voxel has its label, and a margin: how far it lies from the border, as a blur
/// tells. A point has the label whose voxels round it have the highest interpolated margin, so every voxel's centre
/// keeps its own. Only bricks with a border are stored.
struct LabelField {
    static constexpr int kBrickShift = 3;
    static constexpr int kBrickSide = 1 << kBrickShift;
    /// A brick also holds the first voxels of its neighbours.
    static constexpr int kStoredSide = kBrickSide + 1;
    static constexpr int kMarginBits = 7;
    static constexpr int kFullMargin = (1 << kMarginBits) - 1;
    static constexpr int kMostLabels = (1 << (16 - kMarginBits)) - 1;
    /// An even brick has one label, also so many voxels beyond its edges.
    static constexpr int kEvenReach = 2;
    /// How far from a point the samples for its border's normal are, along each axis.
    static constexpr float kNormalReach = 0.6F;
    /// The words come in whole rows, as a texture needs them.
    static constexpr int kWordsPerRow = 8192;

    Grid grid;
    /// Per brick, its lowest and highest label.
    CellRanges labels;
    /// Per brick, where its words begin; or for an even one, the complement of its label.
    std::vector<std::int32_t> bricks;
    /// A label in the high bits, and a margin in the low.
    std::vector<std::uint16_t> words;

    /// Where regions overlap, the smaller one shows. Past the field's edge, its labels go on.
    static LabelField of(std::vector<LabelledRegion> regions, const Grid& grid, const VoxelBox& box);
};

}  // namespace trivox
