#include <wx/choice.h>
#include <wx/frame.h>
#include <wx/toolbar.h>

#include <map>

#include "core/text.h"
#include "scene/layout/comparison.h"
#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/slicing.h"
#include "transfer/window_presets.h"
#include "views/shell/action_menus.h"
#include "views/widgets/form.h"

namespace trivox::views {
namespace {

void addWindowControls(wxToolBar* bar, Session& session) {
    const Form form(bar, session);
    std::vector<std::string> names{"Default window"};
    for (const WindowPreset& preset : kCtWindows) names.emplace_back(preset.name);
    names.emplace_back("Custom");
    const auto presetOf = [](const Scene& scene) {
        const Layer& layer = scene.activeLayer();
        const auto* preset = std::ranges::find(kCtWindows, layer.slicePresentation.window, &WindowPreset::window);
        if (preset != kCtWindows.end()) return static_cast<int>(preset - kCtWindows.begin()) + 1;
        const bool isStored = std::ranges::count(layer.displaySet->windowsOf(layer.frame),
                                                 layer.slicePresentation.window, &StoredWindow::window) > 0;
        return isStored || layer.slicePresentation.window ==
                               defaultPresentation(*layer.displaySet, layer.frame, *layer.volume).window
                   ? 0
                   : static_cast<int>(kCtWindows.size()) + 1;
    };
    wxChoice* choice = form.choice("window-preset", names, presetOf, [&session](int index) {
        if (index <= std::ssize(kCtWindows)) session.run(index == 0 ? "window-own" : "window-" + std::to_string(index));
    });
    choice->SetToolTip("Window presets (0 to 9)");
    bar->AddControl(choice);
    // In SUV, where there is one.
    const auto shownPart = [](double Window::*part) {
        return [part](const Scene& s) {
            return s.activeLayer().slicePresentation.window.*part * shownScaleOf(s.activeLayer());
        };
    };
    const auto partSetter = [&session](double Window::*part) {
        return [&session, part](double value) {
            const Layer& layer = session.scene().activeLayer();
            Window shown = layer.slicePresentation.window.remapped(shownScaleOf(layer), 0);
            shown.*part = value;
            session.run("set-window", {shown.width, shown.level});
        };
    };
    const auto addPart = [&](const char* label, const char* name, const char* tooltip, const Parameter& range,
                             double Window::*part) {
        bar->AddControl(form.label(label));
        wxControl* field = form.number(name, tooltip, range.lowest, range.highest, shownPart(part), partSetter(part));
        field->SetInitialSize({62, -1});
        bar->AddControl(field);
    };
    const std::vector<Parameter>& ranges = findCommand("set-window")->parameters;
    addPart(" W ", "window-width", "Window width", ranges[0], &Window::width);
    addPart(" L ", "window-level", "Window level", ranges[1], &Window::level);
}

void addSlabControls(wxToolBar* bar, Session& session) {
    const Form form(bar, session);
    wxChoice* choice = form.choice(
        "slab-mode", {"Thin", "MIP", "MinIP", "Mean"},
        [](const Scene& s) {
            const Slab* slab = activeSlabOf(s);
            return slab != nullptr && slab->thicknessMm > 0 ? static_cast<int>(slab->mode) + 1 : 0;
        },
        [&session](int index) {
            session.run("slab-" + std::string(index == 0 ? "none" : kSlabModeNames.at(index - 1)));
        });
    choice->SetToolTip("The slab of the active view (J)");
    bar->AddControl(choice);
    const Parameter& range = findCommand("set-slab")->parameters[0];
    wxControl* thickness = form.number(
        "slab-mm", "Slab thickness, mm", range.lowest, range.highest,
        [](const Scene& s) {
            return activeSlabOf(s) != nullptr ? std::optional(activeSlabOf(s)->thicknessMm) : std::nullopt;
        },
        form.runnerOf("set-slab"));
    thickness->SetInitialSize({46, -1});
    bar->AddControl(thickness);
    bar->AddControl(form.label(" mm"));
}

}  // namespace

void createToolBar(wxFrame* frame, Session& session) {
    wxToolBar* bar = frame->CreateToolBar(wxTB_HORIZONTAL | wxTB_FLAT);
    const auto addGroup = [&](std::initializer_list<const char*> ids) {
        for (const char* id : ids) {
            const Action& action = session.action(id);
            const int tool = bar->AddTool(wxID_ANY, toWx(action.label), iconOf(id), toWx(tooltipOf(action)),
                                          action.isChecked ? wxITEM_CHECK : wxITEM_NORMAL)
                                 ->GetId();
            bar->Bind(
                wxEVT_TOOL, [&session, id](wxCommandEvent&) { session.run(id); }, tool);
            session.onRefresh([bar, tool, &action, key = action.shortcut]() mutable {
                if (std::exchange(key, action.shortcut) != action.shortcut)
                    bar->SetToolShortHelp(tool, toWx(tooltipOf(action)));
                bar->EnableTool(tool, !action.isEnabled || action.isEnabled());
                if (action.isChecked) bar->ToggleTool(tool, action.isChecked());
            });
        }
    };
    addGroup({"study-list", "next-patient", "open-folder", "open-files", "save", "screenshot"});
    bar->AddSeparator();
    addGroup({"tool-window", "tool-pan", "tool-zoom", "tool-crosshair", "tool-scroll", "tool-magnifier", "tool-length",
              "tool-ellipse", "tool-arrow", "tool-lesion", "mark-key-image"});
    bar->AddSeparator();
    addWindowControls(bar, session);
    addGroup({"invert", "actual-pixels"});
    bar->AddSeparator();
    addSlabControls(bar, session);
    bar->AddSeparator();
    addGroup({"layout-grid", "layout-one-large", "layout-slices", "layout-single", "layout-volumes", "grid-picker",
              "reset"});
    bar->AddSeparator();
    addGroup({"slice-planes", "crop", "add-clip-plane", "lens", "fly"});
    bar->AddStretchableSpace();
    addGroup({"panels"});
    bar->Realize();
}

}  // namespace trivox::views
