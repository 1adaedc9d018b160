#pragma once

#include "io/scenes/sources.h"

namespace trivox {

/// Stands for a source whose files are not at hand. Its voxels are all 0, and cost no memory. Throws FileError, naming
/// `scene`, for a grid that is impossible.
Layer standInFor(const SourceRecord& record, const Path& scene);

/// Moves the layers of stand-ins, with what lies on them, to the scene's absent parts, and takes them out of the views.
void setStandInsAside(Scene& scene);
/// Puts them back among the layers and annotations, for saving.
void takeAbsentBack(Scene& scene);

}  // namespace trivox
