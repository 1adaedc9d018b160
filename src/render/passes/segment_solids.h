#pragma once

#include <list>

#include "render/plan/request.h"
#include "segmentation/label_volumes.h"

namespace trivox {

/// Turns segments into volumes of labels, and keeps the last few.
class SegmentSolids {
public:
    /// With its segments among its fused volumes.
    VolumeRequest addedTo(VolumeRequest request);

private:
    struct Kept {
        std::vector<LabelledRegion> regions;
        std::vector<RegionPtr> cuts;
        VolumePtr volume;
    };

    VolumePtr volumeOf(const std::vector<const Segment*>& segments, const std::vector<const Segment*>& cuts);

    std::list<Kept> kept_;
};

}  // namespace trivox
