#pragma once

#include "scene/measurement/measurements.h"

namespace trivox {

/// What an annotation measures, in a few short lines. Its label is not among them. To be brief, an SUV stands alone.
std::vector<std::string> measurementLinesOf(const Scene& scene, const Annotation& annotation, bool isBrief = false);
/// In millilitres, or cubic millimetres for a tiny one.
std::string volumeText(double volumeMl);

/// How it differs from the measurement of its kind at the same place in an aligned series: from the prior to the later
/// study, or else from the other to this one. Empty when there is none.
std::string changeLineOf(const Scene& scene, const Annotation& annotation);
/// Such as "MIP 20 mm  Frame 3"; empty for a thin slice of a series of one frame.
std::string drawnOnText(const Measurements& measurements);

}  // namespace trivox
