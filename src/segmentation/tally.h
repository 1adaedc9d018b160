#pragma once

#include "segmentation/segment.h"

namespace trivox {

/// A segment's volume and mean while it is being edited. Only the slices that have changed are summed anew.
class SegmentTally {
public:
    void update(const Segment& segment, const VolumePtr& volume);

    std::uint64_t voxels = 0;
    double volumeMl = 0;
    double mean = 0;

private:
    struct SliceSum {
        std::weak_ptr<const Region::Slice> slice;
        std::uint64_t voxels = 0;
        double sum = 0;
    };

    std::weak_ptr<const Region> region_;
    std::weak_ptr<const Volume> volume_;
    std::vector<SliceSum> sums_;
};

}  // namespace trivox
