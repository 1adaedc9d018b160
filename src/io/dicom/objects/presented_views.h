#pragma once

#include "core/job.h"
#include "study/objects.h"
#include "study/presentation_state.h"

// What someone else has pointed out, in the listed images. Both throw FileError and Cancelled.
namespace trivox::dicom {

struct PresentedView {
    std::string label;
    ImagePlace place;
    PresentationStatePtr state;  ///< May be null.
};

/// The images of a presentation state or a key object selection, or the marks of a report, in the object's order.
/// Those that are not listed are left out.
std::vector<PresentedView> presentedViewsOf(const Catalogue& catalogue, const DisplaySetPtr& object, Job& job);
/// A presentation state, or a report's marks, for one display set.
PresentationStatePtr presentationFor(const DisplaySetPtr& object, const DisplaySetPtr& displaySet, Job& job);

}  // namespace trivox::dicom
