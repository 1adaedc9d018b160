#pragma once

#include <cairo.h>
#include <wx/bmpbndl.h>
#include <wx/colour.h>
#include <wx/window.h>

#include <functional>
#include <string>

#include "core/error.h"
#include "interaction/pointer.h"

namespace trivox::views {

// wxString's own conversions follow the locale, and give an empty string for what it cannot hold.
wxString toWx(std::string_view utf8);
std::string fromWx(const wxString& text);
Path pathFromWx(const wxString& path);
wxColour toWx(const Colour& colour);
Colour fromWx(const wxColour& colour);

/// Makes GTK dark and compact, and file names UTF-8 whatever the locale. Before any window is made.
void setUpToolkit();
/// Before the toolkit starts. What the user's environment says goes first.
void chooseToolkitOptions();
/// Keeps a frame and its one panel from filling in their backgrounds under `inner`, at every picture.
void paintOnlyAround(wxWindow* panel, wxWindow* inner);

/// Runs `step` on the window's thread, soon. May be called from any thread.
void postToWindow(const std::function<void()>& step);

/// From resources/icons.
wxBitmapBundle iconOf(const std::string& name, int side = 20);

/// Paints all of `window` through Cairo, in logical pixels.
void paintWith(wxWindow* window, std::function<void(cairo_t*)> paint);

/// The window name of a viewport's canvas.
inline std::string canvasNameOf(ViewportId view) {
    return "view" + std::to_string(static_cast<int>(view));
}
Vec2 clientSizeOf(const wxWindow* window);
PointerEvent pointerEventOf(const wxMouseEvent& event);

/// Such as "Ctrl+O"; nothing for a key that cannot be a shortcut.
std::optional<std::string> shortcutOf(const wxKeyEvent& event);

/// Turns the wheel's events, however fine, into whole notches; positive towards the user.
class WheelNotches {
public:
    int take(const wxMouseEvent& event);

private:
    int rotation_ = 0;
};

}  // namespace trivox::views
