#pragma once

#include "scene/scene.h"

namespace trivox {

// What an annotation was drawn on. It goes on measuring that, whatever is shown later.

/// The frames on show of its series, and of those fused with it.
void holdFrames(const Scene& scene, Annotation& annotation);
/// Those, and the view's slab.
void noteWhatIsShown(const Scene& scene, std::size_t view, Annotation& annotation);

/// Null unless the annotation was drawn on another frame of the layer than that on show.
const HeldFrame* otherFrameOf(const Annotation& annotation, const Layer& layer);
/// The layer at the annotation's frame.
Layer layerAsMeasured(const Annotation& annotation, Layer layer);
/// Whether the layer shows another picture of a stack or a clip, in which the annotation has no place.
bool isOnOtherImage(const Annotation& annotation, const Layer& layer);

}  // namespace trivox
