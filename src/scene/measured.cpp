#include "scene/measured.h"

#include "scene/layers.h"

namespace trivox {

void holdFrames(const Scene& scene, Annotation& annotation) {
    annotation.frames.clear();
    for (const Layer& layer : scene.layers) {
        const bool isMeasured = layer.displaySet == annotation.displaySet || layer.fusion.onto == annotation.displaySet;
        if (isMeasured && !layer.labels.map && layer.displaySet->frameCount > 1 &&
            std::ranges::count(annotation.frames, layer.displaySet, &HeldFrame::displaySet) == 0)
            annotation.frames.push_back({layer.displaySet, layer.frame, layer.volume, layer.slices});
    }
}

void noteWhatIsShown(const Scene& scene, std::size_t view, Annotation& annotation) {
    holdFrames(scene, annotation);
    const View& shown = scene.views[view];
    const Slab slab = shown.slice() != nullptr ? shown.slice()->slab : (shown.isCurved() ? scene.curved.slab : Slab{});
    const bool isFlatRegion = annotation.isClosed() || annotation.kind == AnnotationKind::Point;
    annotation.slab = isFlatRegion && slab.thicknessMm > 0 ? slab : Slab{};
    // A point can be taken up in another plane than it was set in.
    if (annotation.kind == AnnotationKind::Point && annotation.slab.thicknessMm > 0 && shown.slice() != nullptr)
        annotation.axes = shown.slice()->axes.turnedBy(
            motionBetween(scene.layerOf(view), layerOfDisplaySet(scene, annotation.displaySet)).linear);
}

const HeldFrame* otherFrameOf(const Annotation& annotation, const Layer& layer) {
    const auto held = std::ranges::find(annotation.frames, layer.displaySet, &HeldFrame::displaySet);
    return held != annotation.frames.end() && held->frame != layer.frame && held->volume ? &*held : nullptr;
}

Layer layerAsMeasured(const Annotation& annotation, Layer layer) {
    if (const HeldFrame* held = otherFrameOf(annotation, layer))
        std::tie(layer.frame, layer.volume, layer.slices) = std::tie(held->frame, held->volume, held->slices);
    return layer;
}

bool isOnOtherImage(const Annotation& annotation, const Layer& layer) {
    const DisplaySetKind kind = layer.displaySet->kind;
    return (kind == DisplaySetKind::Stack || kind == DisplaySetKind::Clip) &&
           otherFrameOf(annotation, layer) != nullptr;
}

}  // namespace trivox
