#pragma once

#include "core/job.h"
#include "scene/model/scene.h"

namespace trivox {

/// A named set of a series' acquired voxels.
struct NamedMask {
    enum class Source { Cut, Labels, Drawn };
    struct Run {
        std::uint16_t k = 0, j = 0, first = 0, end = 0;
    };

    Source source = Source::Cut;
    std::string name;
    Colour colour{1};
    std::vector<Run> runs = {};  ///< In stored order.
};

/// What the 3D view shows of a layer that was cut, the labels that are shown over it, and the regions drawn on it. None
/// is empty. Labels on another grid are taken at the layer's voxel centres. Throws Cancelled.
std::vector<NamedMask> masksOf(const Scene& scene, const LoadedSeries& layer, Job& job);
/// One layer of each series on show for which that may give any, and one for each other frame with regions. It is
/// quick.
std::vector<LoadedSeries> maskedLayersOf(const Scene& scene);

}  // namespace trivox
