#pragma once

#include "session/session.h"

class wxWindow;

namespace trivox::views {

/// Lists the hanging protocols and edits their rules, showing at each key what they pick from the open study.
void editProtocols(wxWindow* parent, Session& session);

}  // namespace trivox::views
