#include "scene/model/work_done.h"

#include "core/text.h"
#include "scene/presentation/preset.h"

namespace trivox {

WorkDone WorkDone::in(const Scene& scene) {
    WorkDone work;
    work.annotations = scene.annotations;
    work.notes = scene.notes;
    std::ranges::copy_if(scene.keyImages, std::back_inserter(work.keyImages), &KeyImage::isOwn);
    for (const LoadedSeries& series : scene.series) {
        for (Segment segment : series.segments()) {
            segment.isShown = true;
            if (!segment.isAsRead && !segment.region->isEmpty()) work.segments.push_back(segment);
        }
        if (series.typedWeightKg) work.weightsKg.push_back(*series.typedWeightKg);
    }
    for (const auto* all : {&scene.viewports, &scene.closedViewports}) {
        for (const Viewport& viewport : *all) {
            if (!holdsWork(viewport)) continue;
            const Layer& layer = viewport.base();
            for (const Surface& surface : layer.surfaces) work.meshes.insert(surface.mesh);
            if (layer.volumeProperty.hasEditedFunction()) work.functions.push_back(layer.volumeProperty.function);
        }
    }
    std::ranges::copy_if(scene.registrations, std::back_inserter(work.registrations), &Registration::isWork);
    return work;
}

std::string WorkDone::summary() const {
    const std::size_t cuts = std::ranges::count_if(segments, &Segment::isCut);
    std::string text =
        joined({annotations.empty() ? "" : counted(annotations.size(), "measurement"),
                keyImages.empty() ? "" : counted(keyImages.size(), "key image"),
                segments.size() == cuts ? "" : counted(segments.size() - cuts, "segment"), cuts == 0 ? "" : "cuts",
                meshes.empty() ? "" : counted(meshes.size(), "surface"), registrations.empty() ? "" : "a registration",
                functions.empty() ? "" : "an edited transfer function", weightsKg.empty() ? "" : "a typed weight",
                notes.empty() ? "" : "what was typed for the report"},
               ", ");
    if (const std::size_t last = text.rfind(", "); last != std::string::npos) text.replace(last, 2, " and ");
    return text;
}

bool WorkDone::isWithin(const WorkDone& saved) const {
    const auto isPart = [&](auto WorkDone::*kind) {
        return std::ranges::all_of(this->*kind,
                                   [&](const auto& one) { return std::ranges::count(saved.*kind, one) > 0; });
    };
    return (annotations.empty() || annotations == saved.annotations) && isPart(&WorkDone::segments) &&
           isPart(&WorkDone::meshes) && isPart(&WorkDone::functions) && isPart(&WorkDone::registrations) &&
           isPart(&WorkDone::weightsKg) && isPart(&WorkDone::keyImages) && isPart(&WorkDone::notes);
}

bool holdsWork(const Viewport& viewport) {
    return viewport.isVolume() && (!viewport.base().surfaces.empty() || hasOwnFunction(viewport.base()));
}

std::set<DisplaySetPtr> seriesWithWork(const Scene& scene) {
    std::set<DisplaySetPtr> held;
    for (const LoadedSeries& series : scene.series) {
        if (series.segmentation || series.typedWeightKg) held.insert(series.displaySet);
    }
    for (const Annotation& annotation : scene.annotations) held.insert(annotation.displaySet);
    for (const StudyNotes& own : scene.notes) held.insert(own.displaySet);
    for (const KeyImage& keyImage : scene.keyImages) held.insert(keyImage.viewport.base().displaySet);
    for (const Viewport& closed : scene.closedViewports) {
        if (holdsWork(closed)) held.insert(closed.base().displaySet);
    }
    for (const Registration& own : scene.registrations) {
        if (own.isWork()) held.insert({own.moving, own.fixed});
    }
    for (const LabelFile& file : scene.absent.labelFiles) held.insert({file.base, file.labels});
    for (const Registration& own : scene.absent.registrations) held.insert({own.moving, own.fixed});
    for (const FusedPair& pair : scene.absent.fusions) held.insert({pair.base, pair.fused});
    return held;
}

}  // namespace trivox
