#pragma once

#include "study/display_set.h"

namespace trivox {

/// Whether the name ends in .nii, .nii.gz or .nrrd.
bool isVolumeFileName(const Path& path);

/// Writes some frames of a series as NIfTI or NRRD, by the name, with their geometry and without identity. The file
/// appears whole or not at all. Returns what the user should know. Throws FileError or Cancelled.
std::vector<std::string> writeVolumeFile(const Path& path, const DisplaySet& displaySet, const std::vector<int>& frames,
                                         Job& job);

/// The same for a volume that is at hand. Of `like` it takes nothing but the kind of its space.
std::vector<std::string> writeVolume(const Path& path, const DisplaySet& like, const VolumePtr& volume, Job& job);

/// Fills some rows of a slice with values, one row after the other. It is called on all cores.
using RowSampler = std::function<void(int k, int firstRow, int endRow, float* values)>;
/// The same for one frame of floats that is never held whole. Of `displaySet` it takes the notes and the space.
std::vector<std::string> writeSampledVolume(const Path& path, const DisplaySet& displaySet, const Grid& grid,
                                            const RowSampler& sample, Job& job);

}  // namespace trivox
