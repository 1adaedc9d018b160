#include <fmt/core.h>

#include "interaction/edits/segment_edits.h"
#include "scene/findings/matching.h"
#include "scene/model/registrations.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/segment_looks.h"
#include "segmentation/automatic/airways.h"
#include "segmentation/automatic/body.h"
#include "segmentation/automatic/bone.h"
#include "segmentation/automatic/lumen.h"
#include "segmentation/automatic/lungs.h"
#include "segmentation/terms.h"

namespace trivox {
namespace {

Segment automaticSegmentOf(const LoadedSeries& series, const char* name, const char* term, const Colour& colour,
                           Region region) {
    Segment segment = blankSegmentOf(series);
    segment.name = name;
    segment.colour = colour;
    segment.coding = *segmentTermNamed(term);
    segment.coding.algorithm = SegmentAlgorithm::Automatic;
    segment.coding.algorithmName = "Trivox";
    segment.region = std::make_shared<const Region>(std::move(region));
    return segment;
}

struct FoundAnatomy {
    std::vector<Segment> segments;
    std::string doubt;
};

FoundAnatomy anatomyIn(const LoadedSeries& series, Anatomy anatomy, Job& job) {
    const Volume& volume = *series.volume;
    if (!looksLikeCt(*series.displaySet, volume) || !canReformat(*series.displaySet) || !series.displaySet->hasSpacing)
        throw NothingFound("This needs a CT volume in Hounsfield units. Use a threshold, or grow from seeds.");
    if (anatomy == Anatomy::Lungs) {
        if (!series.displaySet->hasOrientation)
            throw NothingFound("The volume does not say which side is left, so its lungs cannot be named.");
        Lungs lungs = lungsOf(volume, job);
        return {{automaticSegmentOf(series, "Left lung", "Left lung", {0.45, 0.7, 1}, std::move(lungs.left)),
                 automaticSegmentOf(series, "Right lung", "Right lung", {0.4, 0.85, 0.7}, std::move(lungs.right))},
                lungs.doubt};
    }
    const auto single = [&](const char* name, const char* term, const Colour& colour, FoundSegment found) {
        return FoundAnatomy{{automaticSegmentOf(series, name, term, colour, std::move(found.region))}, found.doubt};
    };
    if (anatomy == Anatomy::Airways)
        return single("Airways", "Tracheobronchial tree", {0.95, 0.65, 0.85}, airwaysOf(volume, job));
    if (anatomy == Anatomy::Bone) return single("Bone", "Bone", {0.95, 0.85, 0.55}, boneOf(volume, job));
    FoundAnatomy body = single("Body", "Entire body", {0.85, 0.62, 0.5}, bodyOf(volume, job));
    // It would hide all else.
    body.segments[0].in3d = SegmentIn3d::Hidden;
    return body;
}

/// One that is there just so already is not added twice.
void addFound(Scene& scene, const DisplaySetPtr& series, const std::vector<Segment>& segments) {
    changeSegments(scene, series, [&](Segmentation& all) {
        for (const Segment& segment : segments) {
            const auto same = std::ranges::find_if(all.segments, [&](const Segment& own) {
                return own.name == segment.name && *own.region == *segment.region;
            });
            Segment& own = same != all.segments.end() ? *same : all.add(segment);
            own.isShown = segment.isShown;
            selectSegment(scene, series, own.id);
        }
    });
}

FoundSegment foundAt(const LoadedSeries& series, const ClickedSegment& clicked, Job& job) {
    return (clicked.isLumen ? lumenAt : lesionAt)(*series.volume, clicked.hint, job);
}

LesionHint::Scan scanOf(const LoadedSeries& series) {
    using enum LesionHint::Scan;
    return isEmission(*series.displaySet) ? Emission : (looksLikeCt(*series.displaySet, *series.volume) ? Ct : Other);
}

/// Nothing unless it is found without doubt, and could be the earlier one.
std::optional<Segment> segmentExpectedAt(const LoadedSeries& series, const ExpectedFinding& expected, Job& job) try {
    FoundSegment found = lesionAt(*series.volume, {expected.point, scanOf(series)}, job);
    const double radiusMm =
        glm::length(Vec3(found.region.bounds().size()) * series.volume->geometry().spacingMm()) / 3.5;
    if (!found.doubt.empty() || radiusMm > 2.5 * expected.radiusMm + 3 || radiusMm < expected.radiusMm / 2.5)
        return std::nullopt;
    Segment segment = automaticSegmentOf(series, expected.tag.name.c_str(), "Lesion",
                                         labelColour(series.segments().size() + 1), std::move(found.region));
    segment.finding = expected.tag;
    return segment;
} catch (const NothingFound&) {
    return std::nullopt;
}

}  // namespace

AsyncEdit anatomyEdit(const Scene& scene, Anatomy anatomy) {
    return {"Segment", [anatomy, series = LoadedSeries(scene.activeLayer())](Job& job) -> AsyncEdit::Outcome {
                const FoundAnatomy found = anatomyIn(series, anatomy, job);
                return {[=, displaySet = series.displaySet](Scene& changed) {
                            addFound(changed, displaySet, found.segments);
                        },
                        found.doubt};
            }};
}

AsyncEdit boneRemovalEdit(const Scene& scene, bool leavesGhost) {
    return {leavesGhost ? "Ghost bone" : "Remove bone",
            [leavesGhost, series = LoadedSeries(scene.activeLayer())](Job& job) -> AsyncEdit::Outcome {
                const FoundAnatomy found = std::ranges::any_of(series.segments(), isBone)
                                               ? FoundAnatomy{}
                                               : anatomyIn(series, Anatomy::Bone, job);
                const auto remove = [=, displaySet = series.displaySet](Scene& changed) {
                    addFound(changed, displaySet, found.segments);
                    changeSegments(changed, displaySet, [&](Segmentation& all) {
                        all.cutsSlabs = !leavesGhost;
                        for (Segment& own : all.segments) {
                            if (!isBone(own)) continue;
                            own.in3d = leavesGhost ? SegmentIn3d::Own : SegmentIn3d::Removed;
                            own.isShown = false;
                            if (leavesGhost) own.look = boneGhostLook();
                        }
                    });
                };
                return {remove, found.doubt};
            }};
}

AsyncEdit clickedSegmentEdit(const Scene& scene, const PatientPoint& point, double drawnRadiusMm, bool isLumen) {
    LoadedSeries series = scene.activeLayer();
    for (const Layer* fused : scene.active().fused()) {
        const auto voxel = fused->volume->geometry().nearestVoxel(samePlaceIn(scene.activeLayer(), *fused, point));
        if (!isLumen && isEmission(*fused->displaySet) && voxel &&
            fused->slicePresentation.window.greyOf(fused->volume->valueAt(*voxel)) > 0.3)
            series = *fused;
    }
    const ClickedSegment clicked{
        0, {samePlaceIn(scene.activeLayer(), series, point), scanOf(series), drawnRadiusMm}, isLumen};
    return {isLumen ? "Segment lumen" : "Segment lesion", [=](Job& job) -> AsyncEdit::Outcome {
                FoundSegment found = foundAt(series, clicked, job);
                const Segment segment =
                    automaticSegmentOf(series, isLumen ? "Lumen" : "Lesion", isLumen ? "Blood vessel" : "Lesion", {},
                                       std::move(found.region));
                const auto add = [=, displaySet = series.displaySet](Scene& changed) {
                    changeSegments(changed, displaySet, [&](Segmentation& all) {
                        Segment own = segment;
                        own.colour = all.freeColour();
                        for (int number = 1;
                             own.name == segment.name || std::ranges::count(all.segments, own.name, &Segment::name) > 0;
                             ++number)
                            own.name = fmt::format("{} {}", segment.name, number);
                        selectSegment(changed, displaySet, all.add(own).id);
                        changed.editor.clicked.emplace(clicked).id = changed.editor.selected;
                    });
                    if (!isLumen) proposeMatchOfSelected(changed);
                };
                return {add, found.doubt};
            }};
}

AsyncEdit findingsProposalEdit(const Scene& scene) {
    return {"Propose findings", [scene](Job& job) -> AsyncEdit::Outcome {
                const std::vector<ExpectedFinding> all = expectedFindingsOf(scene);
                std::vector<std::optional<Segment>> segments;
                segments.reserve(all.size());
                for (const ExpectedFinding& own : all)
                    segments.push_back(own.wasSegment ? segmentExpectedAt(seriesOf(scene, own.displaySet), own, job)
                                                      : std::nullopt);
                const auto add = [=](Scene& changed) {
                    const std::vector<ExpectedFinding> left = expectedFindingsOf(changed);
                    for (std::size_t index = 0; index < all.size(); ++index) {
                        if (std::ranges::count(left, all[index].tag, &ExpectedFinding::tag) == 0 ||
                            !holdsSeries(changed, all[index].displaySet))
                            continue;
                        if (segments[index]) addFound(changed, all[index].displaySet, {*segments[index]});
                        if (!segments[index]) markExpected(changed, all[index]);
                    }
                };
                return {add, all.empty() ? "No earlier finding is left to propose. Its series must be registered to "
                                           "this one, and this one must reach it."
                                         : ""};
            }};
}

void resizeClickedSegment(Document& document, int steps, const AsyncRunner& run) {
    const Scene& scene = document.scene();
    const std::optional<ClickedSegment> before = scene.editor.clicked;
    if (!before || selectedSegmentOf(scene) == nullptr || selectedSegmentOf(scene)->isLocked) return;
    ClickedSegment clicked = *before;
    clicked.hint.steps = std::clamp(clicked.hint.steps + steps, -LesionHint::kMostSteps, LesionHint::kMostSteps);
    if (clicked == before) return;
    document.apply("", [&](Scene& changed) { changed.editor.clicked = clicked; });
    run({steps > 0 ? "Grow segment" : "Shrink segment",
         [=, series = editedSeriesOf(scene)](Job& job) -> AsyncEdit::Outcome {
             const auto region = std::make_shared<const Region>(foundAt(series, clicked, job).region);
             return {[=, displaySet = series.displaySet](Scene& changed) {
                 // The wheel may have gone on, or the brush have mended it.
                 if (changed.editor.clicked != clicked) return;
                 changeSegments(changed, displaySet, [&](Segmentation& all) {
                     if (Segment* own = all.find(clicked.id); own != nullptr && !own->isLocked) own->region = region;
                 });
             }};
         }});
}

}  // namespace trivox
