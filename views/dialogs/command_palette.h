#pragma once

#include "session/session.h"

class wxWindow;

namespace trivox::views {

/// Finds any action, preset, listed series, layout or recent file by some of its words, and runs it.
void showCommandPalette(wxWindow* parent, Session& session);

}  // namespace trivox::views
