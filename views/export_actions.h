#pragma once

#include "views/workstation.h"

class wxWindow;

namespace trivox::views {

/// Films, contact sheets and reformatted stacks of the active view. Dialogs go over `parent`.
std::vector<Action> exportActions(wxWindow* parent, Workstation& workstation);

}  // namespace trivox::views
