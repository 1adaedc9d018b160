#pragma once

#include "segmentation/automatic/upright_ct.h"

namespace trivox {

/// The trachea, as far as it is a tube by itself in each slice. Empty when there is none.
Region tracheaIn(const UprightCt& ct, const Region& patient);
/// What is joined to the trachea by air, up to the value at which that floods into a lung.
Region airwaysFrom(const Region& trachea, const Volume& volume, Job& job);

FoundSegment airwaysOf(const Volume& volume, Job& job);

}  // namespace trivox
