#pragma once

#include "volume/region.h"

namespace trivox {

/// The pieces of a region that are 6-connected.
class ConnectedComponents {
public:
    struct Part {
        std::uint64_t voxels = 0;
        Index3 low{kMaxVoxelsPerAxis}, high{0};  ///< The corners of its bounds.
        Vec3 sum{0};

        VoxelPoint centre() const { return VoxelPoint::at(sum / static_cast<double>(voxels)); }
    };

    /// With an axis, 1 or 2, each plane across it is taken by itself.
    explicit ConnectedComponents(const Region& region, std::optional<int> splittingAxis = {});

    const std::vector<Part>& all() const { return parts_; }
    /// The index of the part that holds a voxel.
    std::optional<std::size_t> partAt(const Index3& voxel) const;
    /// Calls `visit(part, run, j, k)`.
    void forEachRun(const auto& visit) const {
        auto part = partOfRun_.begin();
        region_.forEachRun([&](const Region::Run& run, int j, int k) { visit(*part++, run, j, k); });
    }
    Region only(std::optional<std::size_t> part) const {
        return where([=](std::size_t own) { return own == part; });
    }
    Region where(const std::function<bool(std::size_t part)>& isChosen) const;

private:
    std::size_t firstRunOf(int j, int k) const {
        return rowStarts_[static_cast<std::size_t>(k) * region_.size().y + j];
    }

    Region region_;
    std::vector<std::size_t> rowStarts_;
    std::vector<std::uint32_t> partOfRun_;
    std::vector<Part> parts_;
};

}  // namespace trivox
