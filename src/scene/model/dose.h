#pragma once

#include "scene/model/scene.h"
#include "segmentation/dvh.h"

namespace trivox {

inline bool isDose(const DisplaySet& displaySet) {
    return displaySet.modality == "RTDOSE";
}

struct IsodoseLine {
    double dose = 0;
    Colour colour{1};
    std::string label = {};

    bool operator==(const IsodoseLine&) const = default;
};

/// Of a fused layer, the lowest first. None unless it is a dose that shows them.
std::vector<IsodoseLine> isodoseLinesOf(const Layer& layer);

struct SegmentDvh {
    std::string name;
    Colour colour{1};
    Dvh dvh;
};

/// The dose that the active viewport shows; null when there is none.
const Layer* doseOnShow(const Scene& scene);
/// For the segments that it shows with that. Throws Cancelled.
std::vector<SegmentDvh> dvhsOf(const Scene& scene, Job& job);

}  // namespace trivox
