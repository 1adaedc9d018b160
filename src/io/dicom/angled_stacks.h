#pragma once

#include "io/dicom/slice.h"

namespace trivox::dicom {

/// Takes out of `slabs`, which each have a direction of their own, those that a reader pages through as one stack:
/// the views of a rotating projection, by angle, or slices angled to the discs, along the spine.
std::optional<Frames> takeAngledStack(std::vector<Slices>& slabs);

}  // namespace trivox::dicom
