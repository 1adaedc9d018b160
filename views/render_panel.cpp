#include <wx/control.h>
#include <wx/scrolwin.h>

#include "scene/defaults.h"
#include "views/form.h"
#include "views/panels.h"

namespace trivox::views {

wxWindow* createRenderPanel(wxWindow* parent, Workstation& workstation) {
    auto* panel = new wxScrolledWindow(parent);
    const Form form(panel, workstation);
    Document& document = workstation.document;
    auto* column = new wxBoxSizer(wxVERTICAL);
    const auto flags = wxSizerFlags().Expand().Border(wxLEFT | wxRIGHT | wxTOP, 6);
    const auto addHeading = [&](const char* text) {
        column->AddSpacer(6);
        column->Add(form.heading(text), flags);
    };
    const auto addLabelled = [&](const char* text, wxSizer* controls) {
        wxControl* label = form.label(text);
        label->SetMinSize({panel->GetTextExtent("Field of view   ").x, -1});
        wxSizer* row = rowOf({label});
        row->Add(controls, 1);
        column->Add(row, flags);
    };

    addHeading("Camera");
    auto* sides = new wxGridSizer(3, 4, 4);
    for (const auto& [id, text] : {std::pair{"from-anterior", "Anterior"},
                                   {"from-left", "Left"},
                                   {"from-head", "Head"},
                                   {"from-posterior", "Posterior"},
                                   {"from-right", "Right"},
                                   {"from-feet", "Feet"}}) {
        sides->Add(form.button(id, text), 0, wxEXPAND);
    }
    column->Add(sides, flags);
    column->Add(form.checkBox("orthographic"), flags);
    addLabelled("Field of view", form.slider(
                                     "fov", 10, 110, [](const Scene& s) { return s.volumeView().camera.fovDegrees; },
                                     [&document](double degrees) {
                                         document.apply("Field of view", [&](Scene& s) {
                                             s.volumeView().camera = s.volumeView().camera.withFov(degrees);
                                         });
                                     }));

    addHeading("Lighting");
    column->Add(form.checkBox("shading"), flags);
    for (const auto& [text, member] : {std::pair{"Ambient", &Lighting::ambient},
                                       {"Diffuse", &Lighting::diffuse},
                                       {"Specular", &Lighting::specular}}) {
        const auto field = [member = member](auto& s) -> auto& { return s.volumeLayer().volumeLook.lighting.*member; };
        addLabelled(text, form.slider(text, 0, 1, field, form.setterOf<double>("Lighting", field)));
    }

    addHeading("Quality");
    const auto step = [](auto& s) -> auto& { return s.volumeLayer().volumeLook.stepMm; };
    const auto scaleStep = [&](const char* icon, const char* tooltip, double factor) {
        return form.iconButton(
            icon, tooltip,
            [&document, step, factor] { document.apply("Step length", [&](Scene& s) { step(s) *= factor; }); },
            [&document, step, factor] {
                const double relative = step(document.scene()) / defaultStepMm(document.scene().volumeLayer().grid());
                return factor < 1 ? relative > 0.1 : relative < 10;
            });
    };
    addLabelled("Step, mm", rowOf({nullptr, scaleStep("halve", "Halve the step: finer and slower", 0.5),
                                   scaleStep("double", "Double the step: coarser and faster", 2),
                                   form.number("step", "Step length", 1e-12, 1e6, step)}));
    column->Add(form.checkBox("jitter", "Jitter, against banding"), flags);

    addHeading("Scene");
    column->Add(form.checkBox("slice-planes"), flags);
    column->Add(form.checkBox("show-crosshair"), flags);
    const auto background = [](auto& s) -> auto& { return s.volumeView().background; };
    addLabelled(
        "Background",
        rowOf({nullptr, form.colour("background", background, form.setterOf<Colour>("Background", background))}));

    panel->SetSizer(column);
    panel->SetScrollRate(0, 12);
    return panel;
}

}  // namespace trivox::views
