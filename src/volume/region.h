#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "volume/volume.h"

namespace trivox {

/// The voxels from `low` up to `end`.
struct VoxelBox {
    Index3 low{0}, end{0};

    bool isEmpty() const { return glm::any(glm::greaterThanEqual(low, end)); }
    Index3 size() const { return glm::max(end - low, 0); }
    bool contains(const Index3& voxel) const { return !isEmpty() && voxel == glm::clamp(voxel, low, end - 1); }
    VoxelBox grownBy(const Index3& reach) const { return isEmpty() ? *this : VoxelBox{low - reach, end + reach}; }
    VoxelBox within(const Index3& size) const {
        return {glm::clamp(low, Index3(0), size), glm::clamp(end, Index3(0), size)};
    }
    VoxelBox operator|(const VoxelBox& other) const {
        if (isEmpty() || other.isEmpty()) return isEmpty() ? other : *this;
        return {glm::min(low, other.low), glm::max(end, other.end)};
    }
    bool operator==(const VoxelBox&) const = default;
};

/// It holds every voxel whose centre is within `reachMm` of the points' convex hull.
VoxelBox boxAround(const Geometry& geometry, std::span<const PatientPoint> points, double reachMm);
/// The outer ones. Those of uneven slices may lie a little off.
std::array<PatientPoint, 8> cornersOf(const Geometry& geometry, const VoxelBox& box);

/// A set of voxels, as runs along the rows. Its memory goes by its outline, and a region shares the slices that it has
/// in common with the one that it was made from, so undo can keep hundreds.
class Region {
public:
    struct Run {
        std::uint16_t first = 0, end = 0;
        bool operator==(const Run&) const = default;
    };
    using Runs = std::vector<Run>;
    struct Slice {
        int firstRow = 0;
        std::vector<std::uint32_t> rowStarts;  ///< Per row up to the last that has runs, then the end.
        Runs runs;
        std::uint64_t count = 0;
        Run columns;

        int endRow() const { return firstRow + static_cast<int>(rowStarts.size()) - 1; }
        std::size_t bytes() const { return sizeof(Slice) + 4 * (rowStarts.size() + runs.size()); }
        bool operator==(const Slice&) const = default;
    };
    using SlicePtr = std::shared_ptr<const Slice>;  ///< Null when it is empty.
    /// Adds a row's runs in order of their first voxels; they may overlap.
    using RowFiller = std::function<void(int j, int k, Runs& runs)>;

    explicit Region(const Index3& size) : size_(size), slices_(size.z) {}
    /// `fillRow` is called from several threads.
    Region(const Index3& size, const RowFiller& fillRow) : Region(size, {Index3(0), size}, fillRow) {}
    /// Only for the rows that cross `box`.
    Region(const Index3& size, const VoxelBox& box, const RowFiller& fillRow);
    /// For rows that need something worked out per slice.
    static Region bySlices(const Index3& size, const VoxelBox& box, const std::function<RowFiller(int k)>& fillerOf);
    /// Adds the voxels from `first` up to `end` for which `holds(i)` is true.
    static void addWhere(Runs& runs, int first, int end, const auto& holds) {
        for (int i = first; i < end; ++i) {
            const int start = i;
            while (i < end && holds(i)) ++i;
            if (i > start) add(runs, start, i);
        }
    }
    static void add(Runs& runs, int first, int end) {
        if (first < end) runs.push_back({static_cast<std::uint16_t>(first), static_cast<std::uint16_t>(end)});
    }
    static Region ofBox(const Index3& size, const VoxelBox& box);
    /// The voxels whose values lie from `lowest` to `highest`.
    static Region ofValues(const Volume& volume, double lowest, double highest = INFINITY);
    /// Those of this region.
    Region withValues(const Volume& volume, double lowest, double highest = INFINITY) const;

    const Index3& size() const { return size_; }
    const SlicePtr& slice(int k) const { return slices_[k]; }
    std::span<const Run> row(int j, int k) const {
        const Slice* own = slices_[k].get();
        if (own == nullptr || j < own->firstRow || j >= own->endRow()) return {};
        return {own->runs.data() + own->rowStarts[j - own->firstRow],
                own->runs.data() + own->rowStarts[j - own->firstRow + 1]};
    }
    std::uint64_t count() const;
    bool isEmpty() const;
    VoxelBox bounds() const;
    bool contains(const Index3& voxel) const;
    /// Calls `visit(run, j, k)`, in stored order.
    void forEachRun(const auto& visit) const {
        for (int k = 0; k < size_.z; ++k) forEachRunOf(k, visit);
    }
    void forEachRunOf(int k, const auto& visit) const {
        if (!slices_[k]) return;
        for (int j = slices_[k]->firstRow; j < slices_[k]->endRow(); ++j) {
            for (const Run& run : row(j, k)) visit(run, j, k);
        }
    }
    void forEachVoxel(const auto& visit) const {
        forEachRun([&](const Run& run, int j, int k) {
            for (int i = run.first; i < run.end; ++i) visit(Index3(i, j, k));
        });
    }

    // Both must have one size.
    Region operator|(const Region& other) const;
    Region operator&(const Region& other) const;
    Region operator-(const Region& other) const;
    Region operator~() const;
    bool operator==(const Region& other) const;

    /// By a box that reaches so many voxels along each axis.
    Region dilated(const Index3& reach) const;
    /// The volume's edge wears nothing away.
    Region eroded(const Index3& reach) const { return ~(~*this).dilated(reach); }
    /// The same voxels in a block of another size, in which its first one is `offset`.
    Region shifted(const Index3& offset, const Index3& size) const;

private:
    static SlicePtr sliceOf(int k, int firstRow, int endRow, const RowFiller& fillRow);
    Region combined(const Region& other, bool (*keeps)(bool, bool)) const;

    Index3 size_;
    std::vector<SlicePtr> slices_;
};

/// The voxels of `to` whose centres lie in those of a region on `from`.
Region resampled(const Region& region, const Geometry& from, const Geometry& to);

using RegionPtr = std::shared_ptr<const Region>;

/// A copy of a volume in which the voxels of `removed` hold `value`.
VolumePtr withRegionFilled(const Volume& volume, const Region& removed, double value);

}  // namespace trivox
