#pragma once

#include "io/dicom/header.h"

namespace trivox::dicom {

/// A frame's VOI LUTs and windows (PS3.3 C.11.2), over its values. A damaged table is noted in `file`.
std::vector<StoredWindow> windowsOf(const FunctionalGroups& groups, const PixelValues& values, File& file);

}  // namespace trivox::dicom
