#pragma once

#include "scene/model/scene.h"

namespace trivox {

// What an annotation was drawn on. It goes on measuring that, whatever is shown later.

/// The frames of its series, and of those fused with it, that a viewport shows; or any, for `kNoViewport`.
void holdFrames(const Scene& scene, ViewportId view, Annotation& annotation);
/// Those, and the view's slab.
void noteWhatIsShown(const Scene& scene, ViewportId view, Annotation& annotation);

/// Null unless the annotation was drawn on another frame of the layer than that on show.
const HeldFrame* otherFrameOf(const Annotation& annotation, const LoadedSeries& layer);
/// The layer at the annotation's frame.
LoadedSeries layerAsMeasured(const Annotation& annotation, LoadedSeries layer);
/// Whether the layer shows another picture of a stack or a clip, in which the annotation has no place.
bool isOnOtherImage(const Annotation& annotation, const LoadedSeries& layer);

}  // namespace trivox
