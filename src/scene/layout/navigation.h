#pragma once

#include "scene/findings/findings.h"
#include "scene/model/scene.h"

namespace trivox {

/// Selects an annotation, and shows it: in a viewport that has its series, or else in the active one.
void goToAnnotation(Scene& scene, int id);

/// The same for a measurement or a segment.
void goToObservation(Scene& scene, const Observation& observation);

}  // namespace trivox
