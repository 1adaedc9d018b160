#pragma once

#include <functional>

#include "study/map_recipe.h"
#include "volume/volume.h"

namespace trivox {

/// A frame, and where it stands on the map's axis: its b-value, or its time in seconds.
struct MapInput {
    int frame = 0;
    double place = 0;
};

/// The inputs are in the order of their places, and `load` gives volumes of one geometry. It holds two of them at a
/// time. A voxel without a value, such as the ADC where there is no signal, is 0. Throws Cancelled.
VolumePtr calculatedMap(const MapRecipe& recipe, const std::vector<MapInput>& inputs,
                        const std::function<VolumePtr(int frame)>& load, Job& job);

}  // namespace trivox
