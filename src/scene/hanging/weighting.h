#pragma once

#include "study/display_set.h"

namespace trivox {

/// One of the values of the trait "weighting", for a frame of an MR series. Attributes decide where there are any,
/// and otherwise the description.
std::string weightingOf(const DisplaySet& displaySet, int frame);

}  // namespace trivox
