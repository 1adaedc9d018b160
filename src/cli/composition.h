#pragma once

#include "cli/subcommand.h"
#include "session/session.h"
#include "workflows/scenes.h"

namespace trivox::cli {

/// The options that add to a scene: other volumes, planes, curves, cuts and measurements.
Options compositionOptions();
Option protocolOption();
/// Gives the session the user's protocols, and the file that the call names, if it does. Returns the name to hang
/// with; empty for the best that fits.
std::string protocolArgument(const Arguments& arguments, Session& session);

/// PATH as a saved scene, or as the window would open it; with what those options add.
OpenedScene composedScene(const Arguments& arguments);
/// The same into a session. Returns the picture that a scene or template was saved with.
ScreenshotOptions compose(const Arguments& arguments, Session& session);

/// Those of --do.
std::vector<CommandCall> callsArgument(const Arguments& arguments);
void runCalls(const std::vector<CommandCall>& calls, Session& session);

}  // namespace trivox::cli
