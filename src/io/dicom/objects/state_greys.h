#pragma once

#include "io/dicom/data_set.h"
#include "io/dicom/header.h"
#include "study/presentation_state.h"

namespace trivox::dicom {

/// Joins a presentation state's Modality, VOI and Presentation LUTs (PS3.4 N.2.1) into one response to the values that
/// Trivox holds for an image. `voi` is the item for that image, if there is one. Returns what could not be applied;
/// empty when all was.
std::string readGreys(const Attributes& state, const Attributes& voi, const File& file, const PixelValues& values,
                      PresentedImage& image);

}  // namespace trivox::dicom
