#pragma once

#include "scene/model/layer.h"

// The parts of a CT that looks make use of. They are no work of the user's: they are found when a picture first needs
// them, and last for as long as their volume does. These functions are safe on any thread.
namespace trivox {

/// The table if it is hidden, and those of the look; but not bone where the user has a segment for it.
std::vector<AnatomyUse> anatomyUsesOf(const Layer& layer);

/// On the display grid; null when the volume has no such part. Throws Cancelled.
RegionPtr findPart(const VolumePtr& volume, AnatomyUse::Part part, Job& job);

/// What that gives, if it would return at once.
std::optional<RegionPtr> foundPart(const VolumePtr& volume, AnatomyUse::Part part);

/// With what the uses take away, or null for nothing. `removed` may be null. Throws Cancelled.
RegionPtr removedUnder(const VolumePtr& volume, RegionPtr removed, const std::vector<AnatomyUse>& uses, Job& job);

}  // namespace trivox
