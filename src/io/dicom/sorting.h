#pragma once

#include "io/dicom/stack.h"

namespace trivox::dicom {

/// One volume: a stack per frame. A frame may lack some of the positions.
struct Frames {
    std::vector<Slices> stacks;
    std::vector<std::string> warnings;
};

/// Sorts the images of one DICOM series into volumes, the largest first. Every image ends up in one.
std::vector<Frames> sortIntoVolumes(const Slices& slices);

}  // namespace trivox::dicom
