#include "scene/model/series_work.h"

#include "core/text.h"
#include "scene/findings/findings.h"
#include "scene/layout/key_images.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"
#include "scene/model/work_done.h"

namespace trivox {
namespace {

Layer layerOfSeries(const LoadedSeries& series) {
    Layer layer;
    static_cast<LoadedSeries&>(layer) = series;
    return layer;
}

void addSeriesWork(Scene& scene, const LoadedSeries& kept) {
    addSeries(scene, layerOfSeries(kept));
    LoadedSeries& own = *std::ranges::find(scene.series, kept.displaySet, &LoadedSeries::displaySet);
    if (!own.typedWeightKg) own.typedWeightKg = kept.typedWeightKg;
    if (!kept.segmentation || own.segmentation == kept.segmentation) return;
    changeSegments(scene, kept.displaySet, [&](Segmentation& all) {
        std::vector<Segment> present = std::exchange(all, *kept.segmentation).segments;
        std::erase_if(present, [&](const Segment& segment) {
            return std::ranges::any_of(all.segments, [&](const Segment& other) {
                return segment.isAsRead ? other.origin == segment.origin
                                        : other.name == segment.name && *other.region == *segment.region;
            });
        });
        for (const Segment& segment : present) all.add(segment);
    });
}

/// A 3D viewport of that series shows it at once, unless it has work of its own.
void addVolumeWork(Scene& scene, const Viewport& kept) {
    const auto open = std::ranges::find_if(scene.viewports, [&](const Viewport& own) {
        return own.isVolume() && own.base().displaySet == kept.base().displaySet && !holdsWork(own);
    });
    if (open == scene.viewports.end()) return scene.closedViewports.push_back(kept);
    const LoadedSeries shown = open->base();
    const SlicePresentation presentation = open->base().slicePresentation;
    static_cast<LoadedSeries&>(open->base() = kept.base()) = shown;
    open->base().slicePresentation = presentation;
}

}  // namespace

Scene workOnSeries(const Scene& scene, const DisplaySetPtr& displaySet) {
    Scene work;
    if (!holdsSeries(scene, displaySet)) return work;
    work.series = {seriesOf(scene, displaySet)};
    const auto bring = [&](const DisplaySetPtr& other) {
        if (areOfDifferentPatients(*displaySet, *other)) return false;
        LoadedSeries bare = seriesOf(scene, other);
        bare.removed = nullptr;
        bare.segmentation = nullptr;
        bare.typedWeightKg.reset();
        if (!holdsSeries(work, other)) work.series.push_back(bare);
        return true;
    };
    std::ranges::copy_if(scene.annotations, std::back_inserter(work.annotations),
                         [&](const Annotation& own) { return own.displaySet == displaySet; });
    std::ranges::copy_if(scene.keyImages, std::back_inserter(work.keyImages), [&](const KeyImage& own) {
        return own.isOwn && own.viewport.base().displaySet == displaySet;
    });
    std::ranges::copy_if(scene.notes, std::back_inserter(work.notes),
                         [&](const StudyNotes& own) { return own.displaySet == displaySet; });
    for (const auto* all : {&scene.viewports, &scene.closedViewports}) {
        for (const Viewport& viewport : *all) {
            if (viewport.base().displaySet != displaySet || !holdsWork(viewport)) continue;
            work.closedViewports.push_back({kNoViewport, viewport.view, {viewport.base()}, viewport.position});
        }
    }
    for (const Registration& own : scene.registrations) {
        if (own.isWork() && own.fixed == displaySet && bring(own.moving)) work.registrations.push_back(own);
    }
    if (WorkDone::in(work) == WorkDone{}) return {};

    // Regions measure what is fused, too.
    for (const FusedPair& pair : scene.fusions) {
        if (pair.base != displaySet || !bring(pair.fused)) continue;
        work.fusions.push_back(pair);
        std::ranges::copy_if(scene.registrations, std::back_inserter(work.registrations), [&](const Registration& own) {
            return !own.isWork() && own.fixed == displaySet && own.moving == pair.fused;
        });
    }
    work.activeViewport = ViewportId{0};
    work.viewports = {{work.activeViewport, SliceView{.isStack = true}, {layerShowing(scene, displaySet)}}};

    work.viewports[0].base().presentationState = nullptr;
    work.screen = Screen::even({work.activeViewport});
    return work;
}

void addWork(Scene& scene, const Scene& work) {
    for (const LoadedSeries& kept : work.series) addSeriesWork(scene, kept);
    for (const FusedPair& pair : work.fusions) {
        if (std::ranges::count(scene.fusions, pair) == 0) scene.fusions.push_back(pair);
    }
    for (const Registration& kept : work.registrations) {
        const RegistrationKind present = placementOf(scene, kept.moving).kind;
        if (!Registration{{}, {}, present}.isWork()) addRegistration(scene, kept);
    }
    const int selected = scene.selectedAnnotation;
    const std::vector<Annotation> present = scene.annotations;
    for (Annotation kept : work.annotations) {
        const auto isSame = [&](const Annotation& own) {
            kept.id = own.id;
            return own == kept;
        };
        if (std::ranges::none_of(present, isSame)) scene.addAnnotation(kept);
    }
    scene.selectedAnnotation = selected;
    for (const StudyNotes& kept : work.notes) {
        const auto own = std::ranges::find_if(
            scene.notes, [&](const StudyNotes& other) { return areOfOneStudy(*other.displaySet, *kept.displaySet); });
        if (own == scene.notes.end()) {
            scene.notes.push_back(kept);
            continue;
        }
        if (own->reportText.find(kept.reportText) == std::string::npos)
            own->reportText = joined({kept.reportText, own->reportText}, "\n\n");
        if (!own->heightCm) own->heightCm = kept.heightCm;
    }
    for (const KeyImage& kept : work.keyImages) addKeyImage(scene, kept);
    for (const Viewport& kept : work.closedViewports) {
        if (holdsWork(kept)) addVolumeWork(scene, kept);
    }
}

}  // namespace trivox
