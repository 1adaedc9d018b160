#include <wx/choice.h>
#include <wx/panel.h>
#include <wx/scrolwin.h>

#include "interaction/clip_commands.h"
#include "interaction/clip_handles.h"
#include "views/form.h"
#include "views/panels.h"

namespace trivox::views {
namespace {

ClipPlane planeOf(const Scene& scene, std::size_t index) {
    const std::vector<ClipPlane>& planes = scene.volumeLayer().clipping.planes;
    return index < planes.size() ? planes[index] : ClipPlane{};
}

wxWindow* planeRow(wxWindow* parent, Workstation& workstation, std::size_t index) {
    const std::string name = "plane" + std::to_string(index + 1);
    auto* row = new wxPanel(parent, wxID_ANY, wxDefaultPosition, wxDefaultSize, wxTAB_TRAVERSAL, name);
    const Form form(row, workstation);
    const auto edit = [&document = workstation.document, index](const char* label, const Command& command) {
        if (index < document.scene().volumeLayer().clipping.planes.size()) document.apply(label, command);
    };
    wxControl* swatch = form.label("●");
    swatch->SetForegroundColour(toWx(clipPlaneColour(index)));
    wxControl* isOn = form.checkBox(
        name + "-on", std::to_string(index + 1), [index](const Scene& s) { return planeOf(s, index).isOn; },
        [=](bool on) {
            edit("Switch clip plane", [&](Scene& s) { s.volumeLayer().clipping.planes[index].isOn = on; });
        });
    wxChoice* tie = form.choice(
        name + "-tie", {"Free", "Follows axial", "Follows coronal", "Follows sagittal"},
        [index](const Scene& s) {
            const auto view = planeOf(s, index).tiedView;
            return view ? static_cast<int>(*view) + 1 : 0;
        },
        [=](int item) {
            edit("Tie clip plane", [&](Scene& s) {
                tieClipPlane(s, index, item == 0 ? std::nullopt : std::optional<std::size_t>(item - 1));
            });
        });
    row->SetSizer(rowOf({swatch, isOn, tie, nullptr,
                         form.iconButton("flip", "Keep the other side",
                                         [=] { edit("Flip clip plane", [&](Scene& s) { flipClipPlane(s, index); }); }),
                         form.iconButton("delete", "Remove this plane", [=] {
                             edit("Remove clip plane", [&](Scene& s) { removeClipPlane(s, index); });
                         })}));
    return row;
}

}  // namespace

wxWindow* createClipPanel(wxWindow* parent, Workstation& workstation) {
    auto* panel = new wxScrolledWindow(parent);
    const Form form(panel, workstation);
    auto* column = new wxBoxSizer(wxVERTICAL);
    const auto flags = wxSizerFlags().Expand().Border(wxLEFT | wxRIGHT | wxTOP, 6);
    column->AddSpacer(6);
    column->Add(form.heading("Box"), flags);
    column->Add(rowOf({form.checkBox("crop"), nullptr, form.button("reset-crop", " Reset ")}), flags);
    column->AddSpacer(10);
    column->Add(form.heading("Planes"), flags);
    column->Add(rowOf({form.checkBox("wedge"), nullptr, form.button("add-clip-plane", " Add plane ")}), flags);
    for (std::size_t index = 0; index < kMaxClipPlanes; ++index) {
        wxWindow* row = planeRow(panel, workstation, index);
        column->Add(row, flags);
        workstation.onRefresh([=, &document = workstation.document] {
            if (row->Show(!document.scene().isEmpty() &&
                          index < document.scene().volumeLayer().clipping.planes.size())) {
                panel->FitInside();
                panel->Layout();
            }
        });
    }
    column->AddSpacer(10);
    column->Add(rowOf({form.checkBox("clip-handles"), nullptr, form.button("clear-clipping", " Remove all ")}), flags);
    wxControl* hint = form.label(
        "Drag a coloured dot, in any view, to move a\nface or a plane. Drag a white dot to turn\nits plane; it points "
        "to the side that stays.");
    hint->SetForegroundColour({150, 154, 160});
    column->AddSpacer(10);
    column->Add(hint, flags);
    panel->SetSizer(column);
    panel->SetScrollRate(0, 12);
    return panel;
}

}  // namespace trivox::views
