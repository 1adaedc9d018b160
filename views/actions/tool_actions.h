#pragma once

#include "session/session.h"

class wxWindow;

namespace trivox::views {

/// One for each outside tool that is described when the window opens.
std::vector<Action> toolActions(wxWindow* parent, Session& session);

}  // namespace trivox::views
