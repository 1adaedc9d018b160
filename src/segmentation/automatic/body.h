#pragma once

#include "segmentation/automatic/upright_ct.h"

namespace trivox {

/// Half way from air to flesh, a little towards flesh.
inline constexpr double kSolidHu = -400;

/// What is not the patient in a CT on a regular grid: table, mattress, head holder and the air round them. Nothing when
/// there is no body to be found.
std::optional<Region> surroundingsOfBody(const Volume& volume, Job& job);
/// The rest, which has some air in the folds of the skin.
Region patientIn(const UprightCt& ct, Job& job);
/// All within the skin.
FoundSegment bodyOf(const Volume& volume, Job& job);

}  // namespace trivox
