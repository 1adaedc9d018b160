#pragma once

#include <string_view>
#include <vector>

#include "core/space.h"

namespace trivox::dicom {

/// The lines that draw a Graphic Type (PS3.3 C.10.5.1.2 and C.18.6.1.2); a point is a line of one. None for a type
/// that is unknown, or lacks points.
std::vector<std::vector<Vec2>> outlinesOf(std::string_view type, const std::vector<Vec2>& points);

}  // namespace trivox::dicom
