#pragma once

#include "views/workstation.h"

class wxWindow;

namespace trivox::views {

/// Importing, exporting and keeping presets. Dialogs go over `parent`.
std::vector<Action> presetActions(wxWindow* parent, Workstation& workstation);

/// Reads the user's folder again.
void reloadPresets(Workstation& workstation);
/// Applies a preset file of any program. Other programs' presets also join the gallery.
void loadPreset(Workstation& workstation, const Path& path);
/// Deletes one of the user's, after asking.
void askToRemovePreset(wxWindow* parent, Workstation& workstation, const Preset& preset);

}  // namespace trivox::views
