#include "views/widgets/canvas_keys.h"

#include <wx/window.h>

#include "render/painter.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {

std::optional<Vec2> arrowOf(const wxKeyEvent& event) {
    static const std::map<int, Vec2> kArrows{
        {WXK_LEFT, {-1, 0}}, {WXK_RIGHT, {1, 0}}, {WXK_UP, {0, -1}}, {WXK_DOWN, {0, 1}}};
    const auto found = kArrows.find(event.GetKeyCode());
    return found == kArrows.end() ? std::nullopt : std::optional(found->second);
}

void explainKeysOnFocus(wxWindow* control, Session& session, const char* keys) {
    for (const auto& type : {wxEVT_SET_FOCUS, wxEVT_KILL_FOCUS}) {
        control->Bind(type, [=, &session](wxFocusEvent& event) {
            const bool isGained = event.GetEventType() == wxEVT_SET_FOCUS;
            // Whoever clicks has the pointer's own hint.
            if (isGained ? !wxGetMouseState().LeftIsDown() : session.status() == keys)
                session.setStatus(isGained ? keys : "");
            control->Refresh(false);
            event.Skip();
        });
    }
}

void paintFocus(cairo_t* cairo, wxWindow* control) {
    if (!control->HasFocus()) return;
    const Vec2 far = clientSizeOf(control) - 0.5;
    paintOverlay(cairo, {Polyline{{{0.5, 0.5}, {far.x, 0.5}, far, {0.5, far.y}, {0.5, 0.5}}, {{0.35, 0.7, 1}, 0.7}}});
}

}  // namespace trivox::views
