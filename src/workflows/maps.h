#pragma once

#include "study/display_set.h"
#include "workflows/volume_store.h"

namespace trivox {

/// Why the series cannot give that map; empty when it can.
std::string mapObstacleOf(const DisplaySet& source, const MapRecipe& recipe);

/// A series of one frame, which is calculated when it is loaded. Throws FileError for an obstacle.
DisplaySetPtr mapOf(const DisplaySetPtr& source, const MapRecipe& recipe, const VolumeStore& store);

}  // namespace trivox
