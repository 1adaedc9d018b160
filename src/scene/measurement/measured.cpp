#include "scene/measurement/measured.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"

namespace trivox {

void holdFrames(const Scene& scene, ViewportId view, Annotation& annotation) {
    annotation.frames.clear();
    std::vector<const LoadedSeries*> measured = volumesFusedOnto(scene, annotation.displaySet);
    measured.insert(measured.begin(), &seriesOf(scene, annotation.displaySet));
    for (const LoadedSeries* series : measured) {
        const Layer* inView = view != kNoViewport ? scene.viewport(view).layerOf(series->displaySet) : nullptr;
        const LoadedSeries& shown = inView != nullptr ? *inView : *series;
        if (shown.displaySet->frameCount > 1)
            annotation.frames.push_back({shown.displaySet, shown.frame, shown.volume, shown.slices});
    }
}

void noteWhatIsShown(const Scene& scene, ViewportId view, Annotation& annotation) {
    holdFrames(scene, view, annotation);
    const Viewport& shown = scene.viewport(view);
    const Slab slab =
        shown.slice() != nullptr ? shown.slice()->slab : (shown.isCurved() ? shown.curved()->slab : Slab{});
    const bool isFlatRegion = annotation.isClosed() || annotation.kind == AnnotationKind::Point;
    annotation.slab = isFlatRegion && slab.thicknessMm > 0 ? slab : Slab{};
    annotation.slab.isCut = removedFromSlab(shown.base(), annotation.slab) != nullptr;
    // A point can be taken up in another plane than it was set in.
    if (annotation.kind == AnnotationKind::Point && annotation.slab.thicknessMm > 0 && shown.slice() != nullptr)
        annotation.axes = shown.slice()->axes.turnedBy(
            motionBetween(scene.layerOf(view), seriesOf(scene, annotation.displaySet)).linear);
}

const HeldFrame* otherFrameOf(const Annotation& annotation, const LoadedSeries& layer) {
    const auto held = std::ranges::find(annotation.frames, layer.displaySet, &HeldFrame::displaySet);
    return held != annotation.frames.end() && held->frame != layer.frame && held->volume ? &*held : nullptr;
}

LoadedSeries layerAsMeasured(const Annotation& annotation, LoadedSeries layer) {
    if (const HeldFrame* held = otherFrameOf(annotation, layer))
        std::tie(layer.frame, layer.volume, layer.slices) = std::tie(held->frame, held->volume, held->slices);
    return layer;
}

bool isOnOtherImage(const Annotation& annotation, const LoadedSeries& layer) {
    const DisplaySetKind kind = layer.displaySet->kind;
    return (kind == DisplaySetKind::Stack || kind == DisplaySetKind::Clip) &&
           otherFrameOf(annotation, layer) != nullptr;
}

}  // namespace trivox
