#pragma once

#include "views/workstation.h"

class wxWindow;

namespace trivox::views {

/// The load report, the tag viewer, frames and cine, export, and the cache. Dialogs go over `parent`.
std::vector<Action> studyActions(wxWindow* parent, Workstation& workstation);

}  // namespace trivox::views
