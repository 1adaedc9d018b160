#pragma once

#include "cli/subcommand.h"
#include "session/session.h"
#include "workflows/scenes.h"

namespace trivox::cli {

/// The options that add to a scene: other volumes, planes, curves, cuts and measurements.
Options compositionOptions();
/// PATH as a saved scene, or as the window would open it; with what those options add.
OpenedScene composedScene(const Arguments& arguments);
/// The same into a session. Returns the picture that a scene or template was saved with.
ScreenshotOptions compose(const Arguments& arguments, Session& session);

}  // namespace trivox::cli
