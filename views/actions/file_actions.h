#pragma once

#include "session/session.h"

class wxWindow;

namespace trivox::views {

/// Opening studies, samples and surfaces. Dialogs go over `parent`.
std::vector<Action> fileActions(wxWindow* parent, Session& session);

}  // namespace trivox::views
