#pragma once

#include "scene/model/scene.h"

namespace trivox {

/// An annotation on an ultrasound image, at the scale of the region that its points lie in.
struct RegionScaled {
    Annotation annotation;
    bool isInPixels = false;  ///< No region that measures lengths holds them all.
};

/// The layer must have regions.
RegionScaled scaledByRegion(const Annotation& annotation, const LoadedSeries& layer);

}  // namespace trivox
