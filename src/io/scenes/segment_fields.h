#pragma once

#include "io/scenes/fields.h"
#include "segmentation/segment.h"

namespace trivox {

void describeSegmentation(Fields& fields, Segmentation& segmentation);
/// For a label map's file: how its labels are named and shown.
void describeLabelStyles(Fields& fields, Segmentation& style);
/// Throws FileError when it is damaged.
RegionPtr regionIn(Fields& fields, const char* key);

void describeFinding(Fields& fields, FindingTag& tag);

}  // namespace trivox
