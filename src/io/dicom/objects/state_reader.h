#pragma once

#include "core/job.h"
#include "study/presentation_state.h"

namespace trivox::dicom {

/// What a presentation state says of the images of one display set. Throws FileError and Cancelled.
PresentationStatePtr readPresentationState(const DisplaySetPtr& object, const DisplaySet& displaySet, Job& job);
/// In its own order; frame -1 stands for all of a file. Throws FileError.
std::vector<ImageReference> imagesOfState(const DisplaySet& object);

}  // namespace trivox::dicom
