#pragma once

#include "io/scenes/sources.h"

namespace trivox {

/// Stands for a source whose files are not at hand. Its voxels are all 0, and cost no memory. Throws FileError, naming
/// `scene`, for a grid that is impossible.
Layer standInFor(const SourceRecord& record, const Path& scene);

/// Moves stand-ins, with all that is about them, to the scene's absent parts. Their cells go to the others.
void setStandInsAside(Scene& scene);
/// Puts them back into the content and the workspace, for saving.
void takeAbsentBack(Scene& scene);

}  // namespace trivox
