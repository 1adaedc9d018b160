#pragma once

#include "scene/model/scene.h"

namespace trivox {

/// For de-identifying: text that somebody typed, or that a file holds, may name the patient in any spelling.
Scene withoutFreeText(Scene scene);

}  // namespace trivox
