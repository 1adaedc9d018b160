#pragma once

#include "io/dicom/functional_groups.h"
#include "study/acquisition.h"

namespace trivox::dicom {

Acquisition acquisitionOf(const FunctionalGroups& groups);
/// Frames a second: as they were acquired, or else as the file recommends.
std::optional<double> frameRateOf(const Attributes& data);

}  // namespace trivox::dicom
