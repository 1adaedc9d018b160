#pragma once

#include <vector>

#include "segmentation/segment.h"

namespace trivox {

/// The types that a user can give a segment, from SNOMED CT as DICOM uses it. The first is plain tissue.
const std::vector<SegmentCoding>& segmentTerms();
/// By its type's meaning, whatever the letter case; null when there is none.
const SegmentCoding* segmentTermNamed(std::string_view meaning);

inline bool isBone(const Segment& segment) {
    return segment.coding.type == segmentTermNamed("Bone")->type;
}

}  // namespace trivox
