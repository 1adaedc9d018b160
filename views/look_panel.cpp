#include <wx/control.h>
#include <wx/panel.h>

#include "views/form.h"
#include "views/panels.h"

namespace trivox::views {
namespace {

std::optional<TransferPoint> selectedPoint(const Workstation& workstation) {
    const auto index = workstation.transferEditor.selection();
    if (!index) return std::nullopt;
    return workstation.document.scene().volumeLayer().volumeLook.function.points()[*index];
}

wxSizer* pointRow(const Form& form, Workstation& workstation) {
    TransferEditor& editor = workstation.transferEditor;
    const auto field = [&](const char* name, const char* tooltip, double lowest, double highest,
                           double TransferPoint::*member) {
        const auto get = [&workstation, member](const Scene&) {
            const auto point = selectedPoint(workstation);
            return point ? std::optional((*point).*member) : std::nullopt;
        };
        return form.number(name, tooltip, lowest, highest, get, [&editor, member](double value) {
            editor.changeSelected([&](TransferPoint& point) { point.*member = value; });
        });
    };
    wxControl* colour = form.colour(
        "point-colour",
        [&workstation](const Scene&) { return selectedPoint(workstation).value_or(TransferPoint{}).colour; },
        [&editor](const Colour& chosen) {
            editor.changeSelected([&](TransferPoint& point) { point.colour = chosen; });
        });
    return rowOf({form.label("Value"),
                  field("point-value", "The selected point's value", -1e30, 1e30, &TransferPoint::value),
                  form.label("Opacity"),
                  field("point-opacity", "Its opacity per millimetre, from 0 to 1", 0, 1, &TransferPoint::opacityPerMm),
                  nullptr, colour});
}

wxSizer* curveRow(const Form& form, Workstation& workstation) {
    TransferEditor& editor = workstation.transferEditor;
    const auto reshape = [&](const char* icon, const char* tooltip, double shift, double factor) {
        return form.iconButton(icon, tooltip, [&editor, shift, factor] { editor.shiftAndWiden(shift, factor); });
    };
    return rowOf(
        {reshape("shift-down", "Shift the curve to lower values", -0.015, 1),
         reshape("shift-up", "Shift the curve to higher values", 0.015, 1),
         reshape("narrow", "Narrow the curve", 0, 1 / 1.15), reshape("widen", "Widen the curve", 0, 1.15),
         form.iconButton("delete", "Delete the selected point (Delete)", [&editor] { editor.removeSelected(); }),
         nullptr,
         form.iconButton("fit", "Show the whole curve, or the whole histogram", [&editor] { editor.toggleFit(); }),
         form.checkBox(
             "histogram-log", "Log", [&editor](const Scene&) { return editor.isLogarithmic; },
             [&workstation](bool isOn) {
                 workstation.transferEditor.isLogarithmic = isOn;
                 workstation.refreshSoon();
             })},
        2);
}

wxSizer* projectionRow(const Form& form) {
    const auto isInverted = [](auto& s) -> auto& { return s.volumeLayer().volumeLook.isProjectionInverted; };
    return rowOf({form.label("W"),
                  form.number("mip-width", "MIP window width", 1e-12, 1e12,
                              [](auto& s) -> auto& { return s.volumeLayer().volumeLook.projectionWindow.width; }),
                  form.label(" L"),
                  form.number("mip-level", "MIP window level", -1e12, 1e12,
                              [](auto& s) -> auto& { return s.volumeLayer().volumeLook.projectionWindow.level; }),
                  nullptr,
                  form.checkBox("mip-invert", "Invert", isInverted, form.setterOf<bool>("Invert", isInverted))});
}

}  // namespace

wxWindow* createLookPanel(wxWindow* parent, Workstation& workstation) {
    auto* panel = new wxPanel(parent);
    const Form form(panel, workstation);
    auto* modes = new wxGridSizer(2, 0, 4);
    modes->Add(form.button("mode-dvr", "Volume"), 0, wxEXPAND);
    modes->Add(form.button("mode-mip", "MIP"), 0, wxEXPAND);
    wxSizer* projection = projectionRow(form);

    auto* column = new wxBoxSizer(wxVERTICAL);
    const auto flags = wxSizerFlags().Expand().Border(wxLEFT | wxRIGHT | wxTOP, 6);
    column->Add(modes, flags);
    column->Add(projection, flags);
    column->Add(createPresetGallery(panel, workstation), wxSizerFlags(flags).Proportion(6));
    column->Add(rowOf({form.heading("Transfer function"), nullptr, form.iconButton("undo"), form.iconButton("redo"),
                       form.iconButton("load-preset"), form.iconButton("save-preset")},
                      2),
                flags);
    column->Add(createTransferCanvas(panel, workstation), wxSizerFlags(5).Expand().Border(wxLEFT | wxRIGHT, 6));
    column->Add(pointRow(form, workstation), flags);
    column->Add(curveRow(form, workstation), wxSizerFlags(flags).Border(wxALL, 4));
    panel->SetSizer(column);

    workstation.onRefresh([=, &workstation] {
        const bool isMip = workstation.action("mode-mip").isChecked();
        if (column->IsShown(projection) == isMip) return;
        column->Show(projection, isMip);
        panel->Layout();
    });
    return panel;
}

}  // namespace trivox::views
