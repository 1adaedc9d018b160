#pragma once

#include "scene/scene.h"

namespace trivox {

/// Adds how `before` shows its main series to the visits of `scene`, and shows the main series of `scene` as it was
/// left. `scene` is fresh from `sceneOf`.
void carryVisits(const Scene& before, Scene& scene);

}  // namespace trivox
