#pragma once

#include "io/dicom/slice.h"

namespace trivox::dicom {

/// A volume, a stack or a clip. Throws FileError.
DisplaySet imageSetOf(Frames frames);

}  // namespace trivox::dicom
