#pragma once

#include "io/scenes/sources.h"

namespace trivox {

// Scenes of version 1 were saved when some files were read otherwise: at the detector's scale, without their Exif
// orientation, as frames or one flat grid instead of a volume, or without their value mapping.

/// Whether the pixels that the record stands for are now in this display set, at other coordinates.
bool hasMoved(const SourceRecord& record, const DisplaySet& displaySet);
/// Keeps marks on their pixels, and windows on their tissue. Returns whether there was anything to do.
bool upgradeFromVersion1(const SourceRecord& record, const DisplaySetPtr& displaySet, Scene& scene);

}  // namespace trivox
