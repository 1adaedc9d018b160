#pragma once

#include <vector>

#include "views/shell/workstation.h"

class wxWindow;

namespace trivox::views {

/// The study list, the user's protocols, and true size. Dialogs go over `parent`.
std::vector<Action> readingActions(wxWindow* parent, Workstation& workstation);

/// Keeps the study list up with the watched folders, for as long as `owner` lives.
void watchStudyFolders(wxWindow* owner, Session& session);

}  // namespace trivox::views
