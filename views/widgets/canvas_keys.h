#pragma once

#include <cairo.h>

#include "session/session.h"

class wxKeyEvent;
class wxWindow;

// What the controls that we paint ourselves need, to be used by keys.

namespace trivox::views {

/// The direction on the screen, for an arrow key.
std::optional<Vec2> arrowOf(const wxKeyEvent& event);
/// Puts `keys` into the status line while the control has the focus.
void explainKeysOnFocus(wxWindow* control, Session& session, const char* keys);
void paintFocus(cairo_t* cairo, wxWindow* control);

}  // namespace trivox::views
