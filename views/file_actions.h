#pragma once

#include "views/workstation.h"

class wxWindow;

namespace trivox::views {

/// Opening studies, samples and surfaces. Dialogs go over `parent`.
std::vector<Action> fileActions(wxWindow* parent, Workstation& workstation);

}  // namespace trivox::views
