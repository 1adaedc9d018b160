#pragma once

#include "views/shell/workstation.h"

class wxWindow;

namespace trivox::views {

/// Settings, key bindings, and the user's own layouts. Dialogs go over `parent`.
std::vector<Action> settingsActions(wxWindow* parent, Workstation& workstation);

}  // namespace trivox::views
