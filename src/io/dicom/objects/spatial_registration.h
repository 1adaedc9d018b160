#pragma once

#include "io/dicom/data_set.h"
#include "study/display_set.h"

namespace trivox::dicom {

/// The Spatial Registration module (PS3.3 C.20.2). One that is not rigid gets an obstacle.
void readSpatialRegistration(const Attributes& data, ObjectFacts& facts);

}  // namespace trivox::dicom
