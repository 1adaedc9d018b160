#pragma once

#include "scene/model/scene.h"

namespace trivox {

/// Selects an annotation, and shows it: in a viewport that has its series, or else in the active one.
void goToAnnotation(Scene& scene, int id);

}  // namespace trivox
