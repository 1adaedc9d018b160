#pragma once

#include "cli/command.h"
#include "workflows/scenes.h"

namespace trivox::cli {

/// The options that add to a scene: other volumes, planes, curves, cuts and measurements.
Options compositionOptions();
/// PATH as a saved scene, or as the window would open it; with what those options add.
OpenedScene composedScene(const Arguments& arguments);

}  // namespace trivox::cli
