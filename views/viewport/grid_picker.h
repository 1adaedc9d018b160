#pragma once

#include "session/session.h"

class wxWindow;

namespace trivox::views {

/// A click, or the arrows and Enter, choose rows and columns.
void showGridPicker(wxWindow* parent, Session& session);

}  // namespace trivox::views
