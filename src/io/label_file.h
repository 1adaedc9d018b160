#pragma once

#include "segmentation/segment.h"
#include "study/display_set.h"

namespace trivox {

/// Writes segments that lie on one geometry of a series as NIfTI or as 3D Slicer's NRRD, by the name, with their names
/// and colours and without identity. Returns what the user should know. Throws FileError or Cancelled.
std::vector<std::string> writeLabelFile(const Path& path, const DisplaySet& series, std::vector<Segment> segments,
                                        Job& job);

}  // namespace trivox
