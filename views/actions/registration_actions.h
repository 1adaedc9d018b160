#pragma once

#include "session/session.h"

class wxWindow;

namespace trivox::views {

/// Saving a registration's transform, and the volume that it moves.
std::vector<Action> registrationActions(wxWindow* parent, Session& session);

}  // namespace trivox::views
