#pragma once

#include "io/dicom/header.h"

namespace trivox::dicom {

class Attributes;

/// Fills in `file.images`, from classic, enhanced, nuclear medicine or mosaic attributes, and adds what must be said
/// about their calibration to `file.series`. Needs `file.format`. Throws FileError.
void describeImages(const Attributes& data, int frameCount, File& file);

}  // namespace trivox::dicom
