#pragma once

#include "scene/hanging/planning.h"

namespace trivox {

struct PlannedScreen {
    std::vector<PlannedCell> cells;
    bool isInPairs = false;
};

/// Gives each cell the place where its image is largest. One screen spreads over several monitors; screens for which
/// there is no monitor share the last.
std::vector<PlannedCell> tiled(std::vector<PlannedScreen> screens, std::span<const double> aspects);

}  // namespace trivox
