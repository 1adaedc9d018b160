#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "volume/volume.h"

namespace trivox {

/// A set of voxels, as runs along the rows. Its memory goes by its outline, so undo can keep hundreds.
class Region {
public:
    struct Run {
        std::uint16_t first = 0, end = 0;
        bool operator==(const Run&) const = default;
    };
    using Runs = std::vector<Run>;

    /// `fillRow` adds a row's runs in order of their first voxels; they may overlap. It is called from several threads.
    Region(const Index3& size, const std::function<void(int j, int k, Runs& runs)>& fillRow);
    /// Adds the voxels from `first` up to `end` for which `holds(i)` is true.
    static void addWhere(Runs& runs, int first, int end, const auto& holds) {
        for (int i = first; i < end; ++i) {
            const int start = i;
            while (i < end && holds(i)) ++i;
            if (i > start) runs.push_back({static_cast<std::uint16_t>(start), static_cast<std::uint16_t>(i)});
        }
    }
    /// The voxels whose values lie from `lowest` to `highest`.
    static Region ofValues(const Volume& volume, double lowest, double highest = INFINITY);

    const Index3& size() const { return size_; }
    std::span<const Run> row(int j, int k) const;
    std::uint64_t count() const;
    bool contains(const Index3& voxel) const;
    /// Calls `visit(run, j, k)`, in stored order.
    void forEachRun(const auto& visit) const {
        for (int k = 0; k < size_.z; ++k) {
            for (int j = 0; j < size_.y && !slices_[k].runs.empty(); ++j) {
                for (const Run& run : row(j, k)) visit(run, j, k);
            }
        }
    }
    void forEachVoxel(const auto& visit) const {
        forEachRun([&](const Run& run, int j, int k) {
            for (int i = run.first; i < run.end; ++i) visit(Index3(i, j, k));
        });
    }

    // Both must have one size.
    Region operator|(const Region& other) const;
    Region operator&(const Region& other) const { return ~(~*this | ~other); }
    Region operator-(const Region& other) const { return ~(~*this | other); }
    Region operator~() const;
    bool operator==(const Region&) const = default;

    /// By a box that reaches so many voxels along each axis.
    Region dilated(const Index3& reach) const;
    /// The volume's edge wears nothing away.
    Region eroded(const Index3& reach) const { return ~(~*this).dilated(reach); }

private:
    struct Slice {
        Runs runs;
        std::vector<std::uint32_t> rowStarts;  ///< Per row, then the end; empty without runs.
        bool operator==(const Slice&) const = default;
    };

    Index3 size_;
    std::vector<Slice> slices_;
};

using RegionPtr = std::shared_ptr<const Region>;

/// A copy of a volume in which the voxels of `removed` hold `value`.
VolumePtr withRegionFilled(const Volume& volume, const Region& removed, double value);

}  // namespace trivox
