#include "render/passes/segment_solids.h"

#include "scene/presentation/defaults.h"

namespace trivox {
namespace {

VolumeProperty solidPropertyOf(const std::vector<const Segment*>& segments) {
    std::vector<TransferPoint> points{{0.5, Colour(0), 0}};
    for (std::size_t index = 0; index < segments.size(); ++index) {
        for (const double edge : {0.5, 1.5})
            points.push_back({static_cast<double>(index) + edge, segments[index]->colour, 0.9});
    }
    VolumeProperty presentation;
    presentation.function = TransferFunction(points);
    presentation.sampling.interpolation = Interpolation::Nearest;
    presentation.sampling.gradient = GradientMethod::Sobel;
    return presentation;
}

}  // namespace

VolumePtr SegmentSolids::volumeOf(const std::vector<const Segment*>& segments,
                                  const std::vector<const Segment*>& cuts) {
    constexpr std::size_t kKept = 3;
    Kept wanted;
    for (const Segment* segment : segments)
        wanted.regions.push_back({segment->region, static_cast<std::uint16_t>(wanted.regions.size() + 1)});
    for (const Segment* cut : cuts) wanted.cuts.push_back(cut->region);
    const auto found = std::ranges::find_if(
        kept_, [&](const Kept& own) { return own.regions == wanted.regions && own.cuts == wanted.cuts; });
    if (found != kept_.end()) return found->volume;
    // An edited segment's earlier state is of no more use.
    kept_.remove_if([&](const Kept& own) { return own.regions.size() == wanted.regions.size(); });
    if (kept_.size() == kKept) kept_.pop_front();
    const Geometry& geometry = *segments[0]->geometry;
    std::vector<LabelledRegion> left = wanted.regions;
    VoxelBox box;
    for (const LabelledRegion& own : left) box = box | own.region->bounds();
    for (const Segment* cut : cuts) {
        const RegionPtr removed = cut->on(geometry);
        for (LabelledRegion& own : left) own.region = std::make_shared<const Region>(*own.region - *removed);
    }
    box = box.grownBy(Index3(2)).within(geometry.size());
    wanted.volume = std::make_shared<const Volume>(labelsOf(left, box), geometryOf(geometry, box), Rescale{},
                                                   std::nullopt, std::vector<VolumePtr>{}, Volume::Meaning::Labels);
    return kept_.emplace_back(std::move(wanted)).volume;
}

VolumeRequest SegmentSolids::addedTo(VolumeRequest request) {
    for (const ShownSegments& shown : std::exchange(request.segments, {})) {
        std::vector<const Segment*> cuts;
        for (const Segment& own : shown.segmentation->segments) {
            if (own.in3d == SegmentIn3d::Cut) cuts.push_back(&own);
        }
        std::vector<std::vector<const Segment*>> groups;
        for (const int id : shown.ids) {
            const Segment* segment = shown.segmentation->find(id);
            const auto group =
                std::ranges::find_if(groups, [&](const auto& own) { return *own[0]->geometry == *segment->geometry; });
            (group != groups.end() ? *group : groups.emplace_back()).push_back(segment);
        }
        for (const std::vector<const Segment*>& group : groups) {
            // Half-clear solids would only look muddy.
            const double opacity = shown.segmentation->opacity * (request.presentation.info().isProjection() ? 1 : 3);
            FusedVolume added{volumeOf(group, cuts),  shown.segmentsFromBase,        solidPropertyOf(group), nullptr,
                              std::min(opacity, 1.0), shown.segmentation->seeThrough};
            added.presentation.stepMm = defaultStepMm(group[0]->geometry->grid());
            request.fused.push_back(added);
        }
    }
    return request;
}

}  // namespace trivox
