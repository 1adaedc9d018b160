#pragma once

#include "io/dicom/data_set.h"
#include "study/presentation_state.h"

namespace trivox::dicom {

/// Adds the graphics and texts of one item of a Graphic Annotation Sequence (PS3.3 C.10.5) to an image that has its
/// displayed area. What is placed in that area is moved to the pixels that it then lies on.
void readAnnotation(const Attributes& item, const Attributes& data, const PresentationState& state,
                    PresentedImage& image);

}  // namespace trivox::dicom
