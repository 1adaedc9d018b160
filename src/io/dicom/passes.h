#pragma once

#include "io/dicom/positions.h"

namespace trivox::dicom {

// Each of these gives none when the images make one stack, as far as it can tell.

/// Stations that lie side by side. The drift of a tilted gantry is none.
std::vector<Positions> stationsOf(const Positions& positions);
/// Passes that cover common ground. Acquisitions that continue or interleave each other stay together.
std::vector<Positions> passesOf(const Positions& positions);

}  // namespace trivox::dicom
