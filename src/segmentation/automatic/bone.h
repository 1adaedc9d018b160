#pragma once

#include "segmentation/automatic/found.h"

namespace trivox {

/// With its marrow, and without contrast-filled vessels and their stents and plaques.
FoundSegment boneOf(const Volume& volume, Job& job);

}  // namespace trivox
