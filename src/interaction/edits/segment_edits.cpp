#include "interaction/edits/segment_edits.h"

#include <fmt/core.h>

#include <numeric>

#include "scene/model/registrations.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"
#include "segmentation/growing.h"
#include "segmentation/islands.h"

namespace trivox {
namespace {

/// What an edit was begun on. By the time that it is ready, the user may have turned to something else.
struct EditTarget {
    explicit EditTarget(const Scene& scene)
        : series(editedSeriesOf(scene)),
          mask{scene.editor.keepsToRange ? std::optional(editedRangeOf(scene)) : std::nullopt, scene.editor.overlap} {
        const Segment* selected = selectedSegmentOf(scene);
        if (selected != nullptr && selected->liesOn(series.frame)) segment = *selected;
    }

    /// Adds the segment if there was none.
    void apply(Scene& scene, const std::function<SegmentEdit(const Region& present)>& editOf) const {
        if (!holdsSeries(scene, series.displaySet)) return;
        changeSegments(scene, series.displaySet, [&](Segmentation& all) {
            if (segment && all.find(segment->id) == nullptr) return;
            Segment blank = blankSegmentOf(series);
            blank.colour = all.freeColour();
            Segment& own = segment ? *all.find(segment->id) : all.add(blank);
            if (!segment) own.name = fmt::format("Segment {}", own.label);
            own.isShown = true;
            if (!segment) selectSegment(scene, series.displaySet, own.id);
            applyEdit(all, own.id, editOf(*own.on(series.volume->geometry())), *series.volume, series.frame, mask);
        });
        scene.editor.clicked.reset();
    }

    LoadedSeries series;
    EditMask mask;
    std::optional<Segment> segment;
};

AsyncEdit addingEdit(const EditTarget& target, const std::string& label, SegmentEdit::Kind kind,
                     SegmentAlgorithm algorithm, const std::function<Region(const Volume&, Job&)>& make) {
    if (!target.segment && kind == SegmentEdit::Kind::Remove) return refusal("Select the segment to erase from.");
    return {label, [=](Job& job) -> AsyncEdit::Outcome {
                const SegmentEdit edit{kind, make(*target.series.volume, job), algorithm};
                if (edit.region.isEmpty()) return {[](Scene&) {}, "There is no such voxel, so nothing has changed."};
                return {[=](Scene& scene) { target.apply(scene, [&](const Region&) { return SegmentEdit(edit); }); }};
            }};
}

SceneEdit changing(const EditTarget& target, const Region& before, const Region& after, SegmentAlgorithm algorithm) {
    return [=, added = after - before, taken = before - after](Scene& scene) {
        target.apply(scene, [&](const Region& present) {
            return SegmentEdit{SegmentEdit::Kind::Replace, (present - taken) | added, algorithm};
        });
    };
}

}  // namespace

void paintStroke(Scene& scene, const PatientPoint& from, const PatientPoint& to, bool erases) {
    const LoadedSeries& series = editedSeriesOf(scene);
    const Rigid motion = motionNear(scene.activeLayer(), series, from);
    const Vec3 normal = motion.linear * scene.active().slice()->axes.normal();
    editSelectedSegment(scene,
                        {erases ? SegmentEdit::Kind::Remove : SegmentEdit::Kind::Add,
                         strokeOf(series.volume->geometry(), scene.editor.brush, motion(from), motion(to), normal)});
}

AsyncEdit segmentEdit(const Scene& scene, const std::string& label, SegmentEdit::Kind kind, SegmentAlgorithm algorithm,
                      const std::function<Region(const Volume&, Job&)>& make) {
    return addingEdit(EditTarget(scene), label, kind, algorithm, make);
}

AsyncEdit segmentEffect(const Scene& scene, const std::string& label,
                        const std::function<Region(const Region&, const Volume&, Job&)>& change) {
    const EditTarget target(scene);
    if (!target.segment) return refusal("Select a segment of this image first.");
    return {label, [=](Job& job) -> AsyncEdit::Outcome {
                refuseIfLocked(*target.segment);
                job.beginStage("Editing the segment", 0);
                const RegionPtr before = target.segment->on(target.series.volume->geometry());
                const Region after = change(*before, *target.series.volume, job);
                return {changing(target, *before, after, SegmentAlgorithm::Manual),
                        after == *before ? "That leaves the segment as it is." : ""};
            }};
}

AsyncEdit combiningEdit(const Scene& scene, Combination operation, const Segment& other) {
    return segmentEffect(scene, "Combine segments", [=](const Region& own, const Volume& volume, Job&) {
        const RegionPtr theirs = other.on(volume.geometry());
        if (operation == Combination::Union) return own | *theirs;
        return operation == Combination::Difference ? own - *theirs : own & *theirs;
    });
}

AsyncEdit thresholdEdit(const Scene& scene) {
    EditTarget target(scene);
    if (target.segment && !target.segment->region->isEmpty()) target.segment.reset();
    return addingEdit(target, "Threshold", SegmentEdit::Kind::Add, SegmentAlgorithm::SemiAutomatic,
                      [range = editedRangeOf(scene)](const Volume& volume, Job&) {
                          return Region::ofValues(volume, range[0], range[1]);
                      });
}

AsyncEdit regionGrowingEdit(const Scene& scene, const PatientPoint& seed) {
    const EditTarget target(scene);
    const PatientPoint point = samePlaceIn(scene.activeLayer(), target.series, seed);
    return addingEdit(target, "Grow region", SegmentEdit::Kind::Add, SegmentAlgorithm::SemiAutomatic,
                      [=, reachMm = scene.editor.reachMm](const Volume& volume, Job& job) {
                          if (target.mask.values) return grownFrom(volume, point, *target.mask.values, reachMm, job);
                          return grownAlike(volume, point, reachMm, job);
                      });
}

AsyncEdit seedGrowingEdit(const Scene& scene) {
    EditTarget target(scene);
    target.mask.overlap = Overlap::Allow;
    std::vector<Segment> seeds;
    std::ranges::copy_if(target.series.segments(), std::back_inserter(seeds), [&](const Segment& own) {
        return own.isShown && !own.isLocked && !own.isCut && own.liesOn(target.series.frame) && !own.region->isEmpty();
    });
    if (seeds.size() < 2 || seeds.size() > kMostSeedKinds)
        return refusal(fmt::format("Paint seeds in 2 to {} segments first: the structure, and what lies round it.",
                                   kMostSeedKinds));
    return {"Grow from seeds", [=](Job& job) -> AsyncEdit::Outcome {
                std::vector<Region> regions;
                regions.reserve(seeds.size());
                for (const Segment& seed : seeds) regions.push_back(*seed.on(target.series.volume->geometry()));
                const std::vector<Region> grown = grownFromSeeds(*target.series.volume, regions, job);
                std::vector<SceneEdit> edits;
                for (EditTarget own = target; edits.size() < seeds.size();) {
                    own.segment = seeds[edits.size()];
                    edits.push_back(
                        changing(own, regions[edits.size()], grown[edits.size()], SegmentAlgorithm::SemiAutomatic));
                }
                // What has become the background would hide the rest.
                const auto largest = std::ranges::max_element(grown, {}, &Region::count);
                const bool isBackground = 2 * largest->count() > voxelCount(largest->bounds().size()) &&
                                          std::ranges::all_of(grown, [&](const Region& own) {
                                              return (own.bounds() | largest->bounds()) == largest->bounds();
                                          });
                return {[=, background = seeds[largest - grown.begin()].id,
                         other = seeds[largest == grown.begin() ? 1 : 0].id](Scene& changed) {
                    for (const SceneEdit& edit : edits) edit(changed);
                    if (!isBackground) return;
                    changeSegments(changed, target.series.displaySet, [&](Segmentation& all) {
                        if (Segment* own = all.find(background)) own->isShown = false;
                    });
                    selectSegment(changed, target.series.displaySet, other);
                }};
            }};
}

AsyncEdit islandSplittingEdit(const Scene& scene) {
    constexpr std::size_t kMostIslands = 50;
    const EditTarget target(scene);
    if (!target.segment) return refusal("Select a segment of this image first.");
    return {"Split islands", [=](Job& job) -> AsyncEdit::Outcome {
                const Geometry& geometry = target.series.volume->geometry();
                const ConnectedComponents parts(*target.segment->on(geometry));
                const std::vector<double> volumesMl = volumesMlOf(parts, geometry);
                std::vector<std::size_t> order(volumesMl.size());
                std::iota(order.begin(), order.end(), 0);
                std::ranges::stable_sort(order, std::greater(), [&](std::size_t part) { return volumesMl[part]; });
                std::vector<Segment> islands;
                for (std::size_t rank = 1; rank < std::min(order.size(), kMostIslands);
                     ++rank, job.throwIfCancelled()) {
                    Segment& island = islands.emplace_back(blankSegmentOf(target.series));
                    island.name = fmt::format("{} {}", target.segment->name, rank + 1);
                    island.coding = target.segment->coding;
                    island.region = std::make_shared<const Region>(parts.only(order[rank]));
                }
                EditTarget unmasked = target;
                unmasked.mask = {};
                const auto split = [=](Scene& changed) {
                    for (Segment island : islands) {
                        unmasked.apply(changed, [&](const Region&) {
                            return SegmentEdit{SegmentEdit::Kind::Remove, *island.region};
                        });
                        changeSegments(changed, target.series.displaySet, [&](Segmentation& all) {
                            island.colour = all.freeColour();
                            all.add(island);
                        });
                    }
                };
                if (order.size() <= kMostIslands) return {split, islands.empty() ? "The segment is in one piece." : ""};
                return {split, fmt::format("Of {} islands, the {} smallest stay with the largest.", order.size(),
                                           order.size() - kMostIslands)};
            }};
}

}  // namespace trivox
