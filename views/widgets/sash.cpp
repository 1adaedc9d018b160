#include "views/widgets/sash.h"

#include <wx/wx.h>

#include <algorithm>

#include "views/widgets/wx_support.h"

namespace trivox::views {

wxWindow* createSash(wxWindow* parent, wxWindow* panel, int sense, int leastWidth,
                     const std::function<void(int)>& keep) {
    auto* sash = new wxWindow(parent, wxID_ANY, wxDefaultPosition, {4, -1}, 0, panel->GetName() + "-sash");
    sash->SetCanFocus(false);
    sash->SetCursor(wxCursor(wxCURSOR_SIZEWE));
    paintWith(sash, [](cairo_t* cairo) {
        cairo_set_source_rgb(cairo, 0.2, 0.2, 0.22);
        cairo_paint(cairo);
    });
    // The width that the panel would have with the pointer at the screen's left edge.
    const auto widthAtEdge = std::make_shared<int>(0);
    sash->Bind(wxEVT_LEFT_DOWN, [=](wxMouseEvent&) {
        *widthAtEdge = panel->GetSize().x - sense * wxGetMousePosition().x;
        if (!sash->HasCapture()) sash->CaptureMouse();
    });
    sash->Bind(wxEVT_MOTION, [=](wxMouseEvent&) {
        if (!sash->HasCapture()) return;
        const int mostWidth = std::max(leastWidth, wxGetTopLevelParent(sash)->GetClientSize().x * 2 / 5);
        panel->SetMinSize({std::clamp(*widthAtEdge + sense * wxGetMousePosition().x, leastWidth, mostWidth), 200});
        parent->Layout();
    });
    sash->Bind(wxEVT_LEFT_UP, [=](wxMouseEvent&) {
        if (!sash->HasCapture()) return;
        sash->ReleaseMouse();
        keep(panel->GetMinSize().x);
    });
    sash->Bind(wxEVT_MOUSE_CAPTURE_LOST, [](wxMouseCaptureLostEvent&) {});
    return sash;
}

}  // namespace trivox::views
