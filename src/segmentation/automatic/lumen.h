#pragma once

#include "segmentation/automatic/lesion.h"

namespace trivox {

/// The bright vessel at the hint, as far as it stays about a third as wide. In a CT, bone, calcium and stents stay out.
/// Each step takes in narrower branches.
FoundSegment lumenAt(const Volume& volume, const LesionHint& hint, Job& job);

}  // namespace trivox
