#include "scene/presentation/segment_looks.h"

#include "analysis/statistics.h"
#include "segmentation/terms.h"

namespace trivox {
namespace {

constexpr double kGhostOpacity = 0.55;

}  // namespace

SegmentLook texturedLookOf(const Segment& segment, const Volume& volume) {
    const Statistics values = statisticsOf(volume, *segment.on(volume.geometry()));
    const double mean = values.voxels > 0 ? values.mean : 0;
    const double spread = values.voxels > 0 ? std::max(values.standardDeviation, 1e-6 * (std::abs(mean) + 1)) : 1;
    return {TransferFunction({{mean - 4 * spread, segment.colour * 0.35, 0.3},
                              {mean, segment.colour * 0.9, 0.3},
                              {mean + 3 * spread, glm::mix(segment.colour, Colour(1), 0.8), 0.5}}),
            kTexturedLook, 1, segment.look.material};
}

SegmentLook boneGhostLook() {
    return {
        TransferFunction({{130, {0.7, 0.72, 0.76}, 0}, {330, {0.84, 0.86, 0.9}, 0.35}, {700, {0.95, 0.96, 1}, 0.5}}),
        kGhostLook, kGhostOpacity};
}

SegmentLook ghostLookOf(const Segment& segment, const Volume& volume) {
    if (isBone(segment)) return boneGhostLook();
    SegmentLook look = texturedLookOf(segment, volume);
    std::tie(look.name, look.opacity) = std::pair(kGhostLook, kGhostOpacity / 2);
    return look;
}

}  // namespace trivox
