#pragma once

#include "scene/model/scene.h"

namespace trivox {

/// Writes the moving series on the fixed one's grid as NIfTI or NRRD, with its minimum where it does not reach; or the
/// fixed less that, with 0 there. Returns what the user should know. Throws FileError and Cancelled.
std::vector<std::string> writeRegisteredVolume(const Path& path, const LoadedSeries& fixed, const LoadedSeries& moving,
                                               bool subtracts, Job& job);

}  // namespace trivox
