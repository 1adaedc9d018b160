#pragma once

#include "views/shell/workstation.h"

class wxWindow;

namespace trivox::views {

/// Searching, sending, and exporting as DICOM. Dialogs go over `parent`.
std::vector<Action> pacsActions(wxWindow* parent, Workstation& workstation);

}  // namespace trivox::views
