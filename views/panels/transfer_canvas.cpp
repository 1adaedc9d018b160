#include <wx/colordlg.h>

#include "render/painter.h"
#include "views/panels/panels.h"
#include "views/widgets/canvas_keys.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

/// By page.
constexpr std::array kHints{
    "Click adds a point, right click deletes it, double click recolours it. Shift + drag shifts the curve, Ctrl + drag "
    "also widens it, the wheel zooms.",
    "Click adds a point, right click deletes it. The curve scales the opacity by how steeply the values change.",
    "Drag to draw a region, right click its dot to delete it. Arches are boundaries between tissues. The wheel zooms; "
    "over the left axis, upwards."};

class TransferCanvas final : public wxWindow {
public:
    TransferCanvas(wxWindow* parent, Session& session)
        : wxWindow(parent, wxID_ANY, wxDefaultPosition, {-1, 170}, wxWANTS_CHARS | wxFULL_REPAINT_ON_RESIZE,
                   "transfer-editor"),
          session_(session),
          editor_(session.transferEditor) {
        paintWith(this, [this](cairo_t* cairo) {
            paintOverlay(cairo, editor_.draw());
            paintFocus(cairo, this);
        });
        Bind(wxEVT_SIZE, [this](wxSizeEvent&) { editor_.resize(clientSizeOf(this)); });
        for (const auto& type : {wxEVT_LEFT_DOWN, wxEVT_MIDDLE_DOWN, wxEVT_RIGHT_DOWN, wxEVT_RIGHT_DCLICK}) {
            bind(type, [this](const wxMouseEvent& event) {
                SetFocus();
                editor_.press(pointerEventOf(event));
                if (!HasCapture()) CaptureMouse();
            });
        }
        for (const auto& type : {wxEVT_LEFT_UP, wxEVT_MIDDLE_UP, wxEVT_RIGHT_UP})
            bind(type, [this](const wxMouseEvent&) { release(); });
        bind(wxEVT_MOTION, [this](const wxMouseEvent& event) {
            editor_.move(pointerEventOf(event));
            session_.refreshIfDue();
        });
        bind(wxEVT_MOUSEWHEEL,
             [this](const wxMouseEvent& event) { editor_.zoom(pointerEventOf(event).position, wheel_.take(event)); });
        bind(wxEVT_LEFT_DCLICK, [this](const wxMouseEvent& event) { recolour(pointerEventOf(event).position); });
        bind(wxEVT_ENTER_WINDOW, [this](const wxMouseEvent& event) {
            editor_.move(pointerEventOf(event));
            session_.setStatus(kHints[static_cast<std::size_t>(editor_.page())]);
        });
        bind(wxEVT_LEAVE_WINDOW, [this](const wxMouseEvent&) {
            editor_.leave();
            session_.setStatus("");
        });
        bind(wxEVT_MOUSE_CAPTURE_LOST, [this](const wxMouseCaptureLostEvent&) { editor_.cancel(); });
        bind(wxEVT_KEY_DOWN, [this](wxKeyEvent& event) { handleKey(event); });
        explainKeysOnFocus(this, session,
                           "Left and Right choose a point, and with Shift move it. Up and Down change its opacity. "
                           "Insert adds one, Delete removes it.");
        session.onRefresh([this] {
            if (const auto state = editor_.state(); std::exchange(painted_, state) != state) Refresh(false);
        });
    }

private:
    template <class Type, class Handler>
    void bind(const Type& type, const Handler& handler) {
        Bind(type, [this, handler](typename Type::EventClass& event) {
            if (!session_.scene().has3d()) return;
            handler(event);
            session_.refreshSoon();
        });
    }

    void handleKey(wxKeyEvent& event) {
        const int key = event.GetKeyCode();
        const auto arrow = arrowOf(event);
        if (key == WXK_DELETE || key == WXK_BACK) return editor_.removeSelected();
        if (key == WXK_INSERT) return editor_.addBesideSelected();
        if (arrow && arrow->x != 0 && !event.ShiftDown()) return editor_.selectNext(static_cast<int>(arrow->x));
        if (arrow) return editor_.nudgeSelected(*arrow);
        if (!HandleAsNavigationKey(event)) event.Skip();
    }

    void release() {
        editor_.release();
        if (HasCapture()) ReleaseMouse();
    }

    void recolour(const Vec2& position) {
        release();
        const auto selected = editor_.selectedPoint();
        if (!selected || !editor_.gripAt(position) || editor_.page() == EditorPage::Gradients) return;
        const wxColour chosen = wxGetColourFromUser(this, toWx(selected->colour), "Colour of the point");
        if (chosen.IsOk()) editor_.changeSelected([&](TransferPoint& point) { point.colour = fromWx(chosen); });
    }

    Session& session_;
    TransferEditor& editor_;
    WheelNotches wheel_;
    TransferEditor::State painted_;
};

}  // namespace

wxWindow* createTransferCanvas(wxWindow* parent, Session& session) {
    return new TransferCanvas(parent, session);
}

}  // namespace trivox::views
