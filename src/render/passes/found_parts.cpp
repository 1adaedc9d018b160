#include "render/passes/found_parts.h"

#include "scene/model/anatomy.h"
#include "scene/presentation/segment_looks.h"

namespace trivox {
namespace {

ShownSegments ghostOf(const VolumePtr& volume, AnatomyUse::Part part, const RegionPtr& region) {
    Segment segment{.id = 1,
                    .colour = {0.8, 0.84, 0.9},
                    .geometry = std::make_shared<const Geometry>(volume->geometry().grid()),
                    .region = region,
                    .in3d = SegmentIn3d::Own};
    segment.look = part == AnatomyUse::Part::Bone ? boneGhostLook() : ghostLookOf(segment, *volume);
    return {std::make_shared<const Segmentation>(Segmentation{{segment}}), {segment.id}, {}};
}

}  // namespace

VolumeRequest FoundPartsPass::addedTo(VolumeRequest request) {
    std::vector<AnatomyUse> uses = std::exchange(request.anatomy, {});
    // A projection has no ghosts.
    for (AnatomyUse& use : uses) {
        if (use.role == AnatomyUse::Role::Ghost && request.presentation.info().isProjection())
            use.role = AnatomyUse::Role::Removed;
    }
    if (uses.empty()) return request;
    Job job;
    std::vector<RegionPtr> regions;
    regions.reserve(uses.size());
    for (const AnatomyUse& use : uses) regions.push_back(findPart(request.volume, use.part, job));
    regions.push_back(request.removed);
    const Made& made = made_.of({uses, regions}, [&] {
        Made fresh{removedUnder(request.volume, request.removed, uses, job), {}};
        for (std::size_t index = 0; index < uses.size(); ++index) {
            if (uses[index].role == AnatomyUse::Role::Ghost && regions[index])
                fresh.ghosts.push_back(ghostOf(request.volume, uses[index].part, regions[index]));
        }
        return fresh;
    });
    request.removed = made.removed;
    if (request.showsVolume) request.segments.insert(request.segments.end(), made.ghosts.begin(), made.ghosts.end());
    return request;
}

}  // namespace trivox
