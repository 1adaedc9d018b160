#pragma once

#include "session/session.h"

class wxWindow;

namespace trivox::views {

/// Importing, exporting and keeping presets. Dialogs go over `parent`.
std::vector<Action> presetActions(wxWindow* parent, Session& session);

/// Applies a preset file of any program. Other programs' presets also join the gallery.
void loadPreset(Session& session, const Path& path);
/// Deletes one of the user's, after asking.
void askToRemovePreset(wxWindow* parent, Session& session, const Preset& preset);

}  // namespace trivox::views
