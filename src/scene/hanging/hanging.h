#pragma once

#include "scene/hanging/planning.h"

namespace trivox {

/// Replaces all viewports by those of a stage; the user's work stays. `layers` has for each cell its base and what is
/// fused onto that, or nothing. The scene may be empty.
void hangStage(Scene& scene, const PlannedStage& stage, const std::vector<std::vector<Layer>>& layers);

}  // namespace trivox
