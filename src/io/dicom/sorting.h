#pragma once

#include "io/dicom/slice.h"

namespace trivox::dicom {

/// Sorts the images of one DICOM series into display sets, the largest first. Every image ends up in one.
std::vector<Frames> sortIntoDisplaySets(const Slices& slices);

}  // namespace trivox::dicom
