#include "views/viewport/grid_picker.h"

#include <wx/dialog.h>

#include "core/text.h"
#include "interaction/editor/drawing.h"
#include "render/painter.h"
#include "views/widgets/canvas_keys.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

constexpr int kPitch = 44;
constexpr int kMargin = 8;
constexpr int kFooter = 24;

Overlay drawingOf(const glm::ivec2& chosen) {
    Overlay overlay{rectangle({0, 0}, Vec2(1000), Colour(0.13, 0.135, 0.15))};
    for (int row = 0; row < kMaxGridSide; ++row) {
        for (int column = 0; column < kMaxGridSide; ++column) {
            const Vec2 corner = Vec2(column, row) * static_cast<double>(kPitch) + static_cast<double>(kMargin);
            overlay.emplace_back(
                rectangle(corner + 2.0, corner + (kPitch - 2.0),
                          column < chosen.x && row < chosen.y ? Colour(0.25, 0.52, 0.85) : Colour(0.27)));
        }
    }
    overlay.emplace_back(Label{fmt::format("{} × {}", counted(chosen.y, "row"), counted(chosen.x, "column")),
                               {kMargin + kPitch * kMaxGridSide / 2.0, kMargin + kPitch * kMaxGridSide + 5},
                               {0.5, 0},
                               Colour(0.9),
                               12});
    return overlay;
}

}  // namespace

void showGridPicker(wxWindow* parent, Session& session) {
    constexpr int kSide = 2 * kMargin + kPitch * kMaxGridSide;
    wxDialog dialog(parent, wxID_ANY, "Grid");
    auto* cells = new wxWindow(&dialog, wxID_ANY, {0, 0}, {kSide, kSide + kFooter}, wxWANTS_CHARS, "grid-picker");
    dialog.SetClientSize(cells->GetSize());

    glm::ivec2 chosen(2, 2);
    const auto choose = [&](const Vec2& counts) {
        chosen = glm::clamp(glm::ivec2(counts), 1, kMaxGridSide);
        cells->Refresh(false);
    };
    paintWith(cells, [&](cairo_t* cairo) { paintOverlay(cairo, drawingOf(chosen)); });
    for (const auto& type : {wxEVT_MOTION, wxEVT_LEFT_DOWN}) {
        cells->Bind(type, [&](wxMouseEvent& event) {
            choose((pointerEventOf(event).position - static_cast<double>(kMargin)) / static_cast<double>(kPitch) + 1.0);
            if (event.LeftDown()) dialog.EndModal(wxID_OK);
        });
    }
    dialog.Bind(wxEVT_CHAR_HOOK, [&](wxKeyEvent& event) {
        const int key = event.GetKeyCode();
        if (const auto arrow = arrowOf(event)) return choose(Vec2(chosen) + *arrow);
        if (key == WXK_RETURN || key == WXK_NUMPAD_ENTER || key == WXK_ESCAPE)
            dialog.EndModal(key == WXK_ESCAPE ? wxID_CANCEL : wxID_OK);
    });
    dialog.CentreOnParent();
    cells->SetFocus();
    if (dialog.ShowModal() == wxID_OK) session.run("grid", {1.0 * chosen.y, 1.0 * chosen.x});
}

}  // namespace trivox::views
