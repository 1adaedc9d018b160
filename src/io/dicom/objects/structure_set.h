#pragma once

#include "io/dicom/data_set.h"
#include "segmentation/segment.h"
#include "study/display_set.h"

namespace trivox::dicom {

void addFactsOfStructureSet(const Attributes& data, ObjectFacts& facts);

struct StructureSet {
    std::vector<Segment> segments;  ///< With contours, and without voxels.
    std::vector<std::string> warnings;
};

/// Those of its regions that lie in the frame of reference, or all if that is empty. `usualGapMm` counts where the
/// contours do not show their spacing. Throws FileError and Cancelled.
StructureSet readStructureSet(const DisplaySet& object, const std::string& frameOfReferenceUid, double usualGapMm,
                              Job& job);

/// An item of a code sequence; empty when there is none.
Code codeIn(const Attributes& item, const std::string& characterSet);
/// From the words of Segment Algorithm Type or ROI Generation Algorithm.
SegmentAlgorithm algorithmNamed(const std::string& word);

}  // namespace trivox::dicom
