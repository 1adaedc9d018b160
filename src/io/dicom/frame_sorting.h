#pragma once

#include "io/dicom/slice.h"

namespace trivox::dicom {

/// Sorts parallel images of one size into volumes and their frames. Every image ends up in one.
std::vector<Frames> sortIntoFrames(const Slices& slices);

}  // namespace trivox::dicom
