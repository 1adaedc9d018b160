#include <wx/choice.h>
#include <wx/frame.h>
#include <wx/toolbar.h>

#include <map>

#include "core/text.h"
#include "scene/comparison.h"
#include "scene/defaults.h"
#include "scene/layers.h"
#include "transfer/window_presets.h"
#include "views/action_menus.h"
#include "views/form.h"

namespace trivox::views {
namespace {

void addWindowControls(wxToolBar* bar, Workstation& workstation) {
    const Form form(bar, workstation);
    std::vector<std::string> names{"Own window"};
    for (const WindowPreset& preset : kCtWindows) names.emplace_back(preset.name);
    names.emplace_back("Custom");
    const auto presetOf = [](const Scene& scene) {
        const Layer& layer = scene.activeLayer();
        const auto* preset = std::ranges::find(kCtWindows, layer.sliceLook.window, &WindowPreset::window);
        if (preset != kCtWindows.end()) return static_cast<int>(preset - kCtWindows.begin()) + 1;
        const bool isStored = std::ranges::count(layer.displaySet->windowsOf(layer.frame), layer.sliceLook.window,
                                                 &StoredWindow::window) > 0;
        return isStored || layer.sliceLook.window == ownLook(*layer.displaySet, layer.frame, *layer.volume).window
                   ? 0
                   : static_cast<int>(kCtWindows.size()) + 1;
    };
    wxChoice* choice = form.choice("window-preset", names, presetOf, [&workstation](int index) {
        if (index <= std::ssize(kCtWindows))
            workstation.run(index == 0 ? "window-own" : "window-" + std::to_string(index));
    });
    choice->SetToolTip("Window presets (0 to 9)");
    bar->AddControl(choice);
    // In SUV, where there is one.
    const auto shownPart = [](double Window::*part) {
        return
            [part](const Scene& s) { return s.activeLayer().sliceLook.window.*part * shownScaleOf(s.activeLayer()); };
    };
    const auto partSetter = [&document = workstation.document](double Window::*part) {
        return [&document, part](double shown) {
            document.apply("Window", [&](Scene& s) {
                s.activeLayer().sliceLook.window.*part = shown / shownScaleOf(s.activeLayer());
            });
        };
    };
    const auto addPart = [&](const char* label, const char* name, const char* tooltip, double lowest,
                             double Window::*part) {
        bar->AddControl(form.label(label));
        wxControl* field = form.number(name, tooltip, lowest, 1e12, shownPart(part), partSetter(part));
        field->SetInitialSize({62, -1});
        bar->AddControl(field);
    };
    addPart(" W ", "window-width", "Window width", 1e-12, &Window::width);
    addPart(" L ", "window-level", "Window level", -1e12, &Window::level);
}

void addSlabControls(wxToolBar* bar, Workstation& workstation) {
    const Form form(bar, workstation);
    wxChoice* choice = form.choice(
        "slab-mode", {"Thin", "MIP", "MinIP", "Mean"},
        [](const Scene& s) { return activeSlabOf(s).thicknessMm > 0 ? static_cast<int>(activeSlabOf(s).mode) + 1 : 0; },
        [&workstation](int index) {
            workstation.run("slab-" + std::string(index == 0 ? "none" : kSlabModeNames.at(index - 1)));
        });
    choice->SetToolTip("The slab of the active view (J)");
    bar->AddControl(choice);
    wxControl* thickness = form.number("slab-mm", "Slab thickness, mm", 0, 1e6,
                                       [](auto& s) -> auto& { return activeSlabOf(s).thicknessMm; });
    thickness->SetInitialSize({46, -1});
    bar->AddControl(thickness);
    bar->AddControl(form.label(" mm"));
}

}  // namespace

void createToolBar(wxFrame* frame, Workstation& workstation) {
    wxToolBar* bar = frame->CreateToolBar(wxTB_HORIZONTAL | wxTB_FLAT);
    const auto addGroup = [&](std::initializer_list<const char*> ids) {
        for (const char* id : ids) {
            const Action& action = workstation.action(id);
            const int tool = bar->AddTool(wxID_ANY, toWx(action.label), iconOf(id), toWx(tooltipOf(action)),
                                          action.isChecked ? wxITEM_CHECK : wxITEM_NORMAL)
                                 ->GetId();
            bar->Bind(
                wxEVT_TOOL, [&workstation, id](wxCommandEvent&) { workstation.run(id); }, tool);
            workstation.onRefresh([bar, tool, &action, key = action.shortcut]() mutable {
                if (std::exchange(key, action.shortcut) != action.shortcut)
                    bar->SetToolShortHelp(tool, toWx(tooltipOf(action)));
                bar->EnableTool(tool, !action.isEnabled || action.isEnabled());
                if (action.isChecked) bar->ToggleTool(tool, action.isChecked());
            });
        }
    };
    addGroup({"open-folder", "open-files", "save", "screenshot"});
    bar->AddSeparator();
    addGroup({"tool-window", "tool-pan", "tool-zoom", "tool-crosshair", "tool-scroll", "tool-length", "tool-ellipse",
              "tool-arrow"});
    bar->AddSeparator();
    addWindowControls(bar, workstation);
    addGroup({"invert"});
    bar->AddSeparator();
    addSlabControls(bar, workstation);
    bar->AddSeparator();
    addGroup({"layout-grid", "layout-one-large", "layout-slices", "layout-single", "layout-volumes", "reset"});
    bar->AddSeparator();
    addGroup({"slice-planes", "crop", "add-clip-plane", "lens", "fly"});
    bar->AddStretchableSpace();
    addGroup({"panels"});
    bar->Realize();
}

}  // namespace trivox::views
