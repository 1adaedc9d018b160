#pragma once

#include "io/dicom/header.h"

namespace trivox::dicom {

/// Gives the images of a radiograph or an ultrasound their pixel size, and says in `file` which scale that is.
void calibrate(const FunctionalGroups& groups, File& file);

/// Sets the laterality and the view.
void readSideAndView(const FunctionalGroups& groups, DisplaySet& displaySet);

}  // namespace trivox::dicom
