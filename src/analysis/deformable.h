#pragma once

#include "analysis/displacement_field.h"
#include "volume/volume.h"

namespace trivox {

/// What is left after a rigid motion: a point `p` of the fixed volume lies at `movingFromFixed(shifted(p))` in the
/// other. It never folds. Throws Cancelled.
DisplacementField registerDeformably(const Volume& fixed, const Volume& moving, const Rigid& movingFromFixed, Job& job);

/// How well the edges of two volumes of one contrast meet, at a coarse scale: up to 1.
double likenessOf(const Volume& fixed, const Volume& moving, const Rigid& movingFromFixed);

}  // namespace trivox
