#pragma once

#include "volume/region.h"

namespace trivox {

/// The pieces of a region that are 6-connected. The region must outlive it.
class ConnectedComponents {
public:
    struct Part {
        std::uint64_t voxels = 0;
        Index3 low{kMaxVoxelsPerAxis}, high{0};  ///< The corners of its bounds.
    };

    explicit ConnectedComponents(const Region& region);

    const std::vector<Part>& all() const { return parts_; }
    /// The index of the part that holds a voxel.
    std::optional<std::size_t> partAt(const Index3& voxel) const;
    Region where(const std::function<bool(std::size_t part)>& isChosen) const;

private:
    std::size_t firstRunOf(int j, int k) const {
        return rowStarts_[static_cast<std::size_t>(k) * region_.size().y + j];
    }

    const Region& region_;
    std::vector<std::size_t> rowStarts_;
    std::vector<std::uint32_t> partOfRun_;
    std::vector<Part> parts_;
};

}  // namespace trivox
