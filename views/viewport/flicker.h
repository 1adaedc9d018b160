#pragma once

#include "session/session.h"

class wxWindow;

namespace trivox::views {

/// Shows the two series of a flickering pair in turn, for as long as `owner` lives.
void keepFlickering(wxWindow* owner, Session& session);

}  // namespace trivox::views
