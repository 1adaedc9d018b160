#pragma once

#include "io/dicom/positions.h"

namespace trivox::dicom {

struct Ranking {
    std::vector<Slices> frames;
    bool isDoubtful = false;
};

/// For images whose keys have an order at each position, but no value that a whole frame shares. Where a position
/// lacks an image, counting would hand a later frame's to an earlier one, so times and then numbers tell which it
/// lacks.
Ranking rankedIntoFrames(const Positions& positions);

}  // namespace trivox::dicom
