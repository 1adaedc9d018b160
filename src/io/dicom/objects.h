#pragma once

#include <string>

#include "study/display_set.h"

namespace trivox::dicom {

/// Of an object without pixels.
DisplaySetKind kindOfObject(const std::string& sopClassUid);

}  // namespace trivox::dicom
