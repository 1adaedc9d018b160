#pragma once

#include "session/session.h"

class wxWindow;

namespace trivox::views {

/// The import log, the tag viewer, export, and the cache. Dialogs go over `parent`.
std::vector<Action> studyActions(wxWindow* parent, Session& session);

}  // namespace trivox::views
