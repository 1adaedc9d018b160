#pragma once

#include "scene/scene.h"

namespace trivox {

/// A layer with the window, transfer function and step length that suit the volume.
Layer layerOf(const SeriesPtr& series, int frame, const VolumePtr& volume);

}  // namespace trivox
