#pragma once

#include "scene/measurement/measurements.h"

namespace trivox {

/// What an annotation measures, in a few short lines. Its label is not among them. To be brief, an SUV stands alone.
std::vector<std::string> measurementLinesOf(const Scene& scene, const Annotation& annotation, bool isBrief = false,
                                            Wait wait = Wait::No);
/// In millilitres, or cubic millimetres for a tiny one.
std::string volumeText(double volumeMl);

/// Its finding's name, or else its label; may be empty.
std::string titleOf(const Annotation& annotation);

/// How it differs from its finding's earlier observation; without one, from the measurement of its kind at the same
/// place in another series of its study. Empty when there is none.
std::string changeLineOf(const Scene& scene, const Annotation& annotation);

/// Such as "MIP 20 mm  Frame 3"; empty for a thin slice of a series of one frame.
std::string drawnOnText(const Measurements& measurements);

}  // namespace trivox
