#pragma once

#include "scene/model/scene.h"

namespace trivox {

/// Which image a slice viewport shows, from 1 and as its corner says.
struct ImageNumber {
    int shown = 1;
    int count = 1;
};

/// Nothing for a plane that does not lie along the voxels.
std::optional<ImageNumber> imageNumberOf(const Scene& scene, ViewportId view);
/// Or to the nearest that there is.
void goToImage(Scene& scene, ViewportId view, int number);

}  // namespace trivox
