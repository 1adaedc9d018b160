#pragma once

#include "scene/figures.h"

namespace trivox {

/// What an annotation measures, in a few short lines. Its label is not among them. To be brief, an SUV stands alone.
std::vector<std::string> figureLinesOf(const Scene& scene, const Annotation& annotation, bool isBrief = false);
/// In millilitres, or cubic millimetres for a tiny one.
std::string volumeText(double volumeMl);

}  // namespace trivox
