#pragma once

#include "interaction/pointer.h"
#include "session/session.h"

class wxWindow;

namespace trivox::views {

/// For what was clicked: a measurement, a slice, a 3D view or a page.
void showContextMenu(wxWindow* canvas, Session& session, const PointerEvent& click);

}  // namespace trivox::views
