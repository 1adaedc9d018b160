#pragma once

#include "views/shell/workstation.h"

class wxWindow;

namespace trivox::views {

/// The report's pages, to save, print or send.
void showReport(wxWindow* parent, Workstation& workstation);

}  // namespace trivox::views
