#pragma once

#include "core/recent.h"
#include "render/plan/request.h"

namespace trivox {

/// Turns a request's uses of anatomy into its mask and segments. The same uses give the same pointers again, so that
/// fields and films are kept.
class FoundPartsPass {
public:
    VolumeRequest addedTo(VolumeRequest request);

private:
    struct Made {
        RegionPtr removed;
        std::vector<ShownSegments> ghosts;
    };

    Recent<std::tuple<std::vector<AnatomyUse>, std::vector<RegionPtr>>, Made, 4> made_;
};

}  // namespace trivox
