#pragma once

#include <map>

#include "study/display_set.h"

namespace trivox {

// The names and colours that volume files give their labels. What is malformed is left out: the voxels are still good.

/// From a NIfTI file's header extensions: the XML label table of Caret and TotalSegmentator.
std::vector<LabelInfo> segmentsInExtensions(std::string_view extensions);
/// From the "key:=value" lines of a 3D Slicer segmentation.
std::vector<LabelInfo> segmentsInKeys(const std::map<std::string, std::string>& keys);

std::string extensionOfSegments(const std::vector<LabelInfo>& segments);
/// Whole lines.
std::string keysOfSegments(const std::vector<LabelInfo>& segments, const Index3& size);

}  // namespace trivox
