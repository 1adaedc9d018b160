#pragma once

#include "io/scan.h"

namespace trivox {

/// The label map in `catalogue` for these slices of `base`: one that names its labels, else the largest display set. A
/// segmentation without positions is read again beside `base`, whose geometry it takes. Throws FileError when it was
/// drawn on another image, and Cancelled.
DisplaySetPtr labelSetFor(const Catalogue& catalogue, const DisplaySet& base, const std::vector<SliceSource>& slices,
                          Job& job);

}  // namespace trivox
