#include "views/action_menus.h"

#include <wx/choice.h>
#include <wx/dialog.h>
#include <wx/frame.h>
#include <wx/menu.h>
#include <wx/scrolwin.h>
#include <wx/sizer.h>
#include <wx/stattext.h>
#include <wx/toolbar.h>

#include <map>

#include "core/text.h"
#include "scene/comparison.h"
#include "scene/defaults.h"
#include "scene/layers.h"
#include "transfer/window_presets.h"
#include "views/form.h"
#include "views/opening.h"

namespace trivox::views {
namespace {

constexpr std::array kMenuOrder{"File",    "PACS",   "Edit", "Tools", "View", "Slices",
                                "Measure", "Layers", "3D",   "Clip",  "Help"};

wxString menuTextOf(const std::string& label, const std::string& shortcut) {
    return wxControl::EscapeMnemonics(toWx(label)) + (shortcut.empty() ? "" : "\t" + shortcut);
}

void updateItem(wxMenuItem& item, const Action& action) {
    const bool isEnabled = !action.isEnabled || action.isEnabled();
    if (item.IsEnabled() != isEnabled) item.Enable(isEnabled);
    if (action.isChecked && item.IsChecked() != action.isChecked()) item.Check(action.isChecked());
}

wxMenuItem* appendItem(wxMenu& menu, Workstation& workstation, const Action& action) {
    wxMenuItem* item = menu.Append(wxID_ANY, menuTextOf(action.label, action.shortcut), "",
                                   action.isChecked ? wxITEM_CHECK : wxITEM_NORMAL);
    menu.Bind(
        wxEVT_MENU, [&workstation, id = action.id](wxCommandEvent&) { workstation.run(id); }, item->GetId());
    updateItem(*item, action);
    return item;
}

/// Lists something from the settings before the submenu's own actions.
template <class Item>
void followItems(wxMenu* menu, Workstation& workstation,
                 const std::function<std::vector<Item>(const Settings&)>& itemsOf,
                 const std::function<std::string(const Item&)>& labelOf,
                 const std::function<void(const Item&)>& choose) {
    menu->InsertSeparator(0);
    workstation.onRefresh([=, &workstation, listed = std::vector<Item>{}]() mutable {
        if (listed == itemsOf(workstation.settings())) return;
        for (std::size_t index = 0; index < listed.size(); ++index) menu->Destroy(menu->FindItemByPosition(0));
        listed = itemsOf(workstation.settings());
        for (std::size_t index = 0; index < listed.size(); ++index) {
            const wxMenuItem* item = menu->Insert(index, wxID_ANY, menuTextOf(labelOf(listed[index]), ""));
            menu->Bind(
                wxEVT_MENU, [choose, own = listed[index]](wxCommandEvent&) { choose(own); }, item->GetId());
        }
    });
}

void addWindowControls(wxToolBar* bar, Workstation& workstation) {
    const Form form(bar, workstation);
    std::vector<std::string> names{"Own window"};
    for (const WindowPreset& preset : kCtWindows) names.emplace_back(preset.name);
    names.emplace_back("Custom");
    const auto presetOf = [](const Scene& scene) {
        const Layer& layer = scene.activeLayer();
        const auto* preset = std::ranges::find(kCtWindows, layer.sliceLook.window, &WindowPreset::window);
        if (preset != kCtWindows.end()) return static_cast<int>(preset - kCtWindows.begin()) + 1;
        const bool isStored =
            std::ranges::count(layer.series->storedWindows, layer.sliceLook.window, &StoredWindow::window) > 0;
        return isStored || layer.sliceLook.window == ownLook(*layer.series, layer.frame, *layer.volume).window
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
    bar->AddControl(form.label("  W "));
    bar->AddControl(form.number("window-width", "Window width", 1e-12, 1e12, shownPart(&Window::width),
                                partSetter(&Window::width)));
    bar->AddControl(form.label("  L "));
    bar->AddControl(form.number("window-level", "Window level", -1e12, 1e12, shownPart(&Window::level),
                                partSetter(&Window::level)));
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
}

}  // namespace

std::string tooltipOf(const Action& action) {
    return action.label + (action.shortcut.empty() ? "" : " (" + action.shortcut + ")");
}

void createMenuBar(wxFrame* frame, Workstation& workstation) {
    auto* bar = new wxMenuBar;
    std::map<std::string, wxMenu*> menus;
    for (const char* title : kMenuOrder) bar->Append(menus[title] = new wxMenu, std::string("&") + title);

    std::map<wxMenu*, std::string> lastGroups;
    for (const Action& action : workstation.actions) {
        const std::string path = action.menu.substr(0, action.menu.find('#'));
        const std::string group = action.menu.substr(path.size());
        const std::size_t slash = path.find('/');
        wxMenu* top = menus.at(path.substr(0, slash));
        if (top->GetMenuItemCount() > 0 && lastGroups[top] != group) top->AppendSeparator();
        lastGroups[top] = group;
        if (!menus.contains(path)) top->AppendSubMenu(menus[path] = new wxMenu, path.substr(slash + 1));

        wxMenuItem* item = appendItem(*menus[path], workstation, action);
        workstation.onRefresh([item, &action, &document = workstation.document, shown = action.shortcut]() mutable {
            updateItem(*item, action);
            const std::string step = lowerCase(action.id == "undo" ? document.undoLabel()
                                                                   : (action.id == "redo" ? document.redoLabel() : ""));
            if (std::exchange(shown, step + action.shortcut) != step + action.shortcut)
                item->SetItemLabel(menuTextOf(std::string(trimmed(action.label + " " + step)), action.shortcut));
        });
    }
    followItems<Path>(
        menus.at("File/Recent"), workstation, [](const Settings& settings) { return settings.recentPaths; },
        [](const Path& path) { return printable(path.string()); },
        [&workstation](const Path& path) { openPaths(workstation, {path}); });
    followItems<NamedLayout>(menus.at("View/Named layouts"), workstation, &Settings::allLayouts, &NamedLayout::name,
                             [&document = workstation.document](const NamedLayout& layout) {
                                 document.apply("Layout", [&](Scene& scene) { layout.applyTo(scene); });
                             });
    frame->SetMenuBar(bar);
}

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

std::unique_ptr<wxMenu> popupMenuOf(Workstation& workstation, const std::vector<std::string>& groups) {
    auto menu = std::make_unique<wxMenu>();
    for (const std::string& group : groups) {
        if (menu->GetMenuItemCount() > 0) menu->AppendSeparator();
        wxMenu* into = menu.get();
        const std::size_t start = group.find('/') + 1;
        const auto isOwn = [&](const Action& action) { return action.menu == group; };
        if (start > 0 || std::ranges::count_if(workstation.actions, isOwn) > 10)
            menu->AppendSubMenu(into = new wxMenu,
                                group == "Slices#presets" ? "Window" : group.substr(start, group.find('#') - start));
        for (const Action& action : workstation.actions) {
            if (isOwn(action)) appendItem(*into, workstation, action);
        }
    }
    return menu;
}

void showShortcuts(wxFrame* frame, const Workstation& workstation) {
    wxDialog dialog(frame, wxID_ANY, "Mouse and keys", wxDefaultPosition, wxDefaultSize,
                    wxDEFAULT_DIALOG_STYLE | wxRESIZE_BORDER);
    auto* page = new wxScrolledWindow(&dialog);
    const auto add = [&](wxSizer* grid, const std::string& text, bool isBold = false) {
        auto* label = new wxStaticText(page, wxID_ANY, wxControl::EscapeMnemonics(toWx(text)));
        if (isBold) label->SetFont(label->GetFont().Bold());
        grid->Add(label);
    };
    auto* mouse = new wxFlexGridSizer(3, 2, 24);
    for (const char* heading : {"", "In a slice", "In 3D"}) add(mouse, heading, true);
    for (const MouseBinding& binding : mouseBindings()) {
        add(mouse, binding.input, true);
        add(mouse, binding.inSlice);
        add(mouse, binding.inSpace);
    }
    std::vector<const Action*> keyed;
    for (const Action& action : workstation.actions) {
        if (!action.shortcut.empty()) keyed.push_back(&action);
    }
    auto* keys = new wxFlexGridSizer(6, 2, 16);
    const std::size_t rows = (keyed.size() + 2) / 3;
    for (std::size_t cell = 0; cell < 3 * rows; ++cell) {
        const std::size_t index = cell % 3 * rows + cell / 3;
        add(keys, index < keyed.size() ? keyed[index]->shortcut : "", true);
        add(keys, index < keyed.size() ? keyed[index]->label : "");
    }
    auto* content = new wxBoxSizer(wxVERTICAL);
    content->Add(mouse, 0, wxALL, 14);
    content->Add(keys, 0, wxALL, 14);
    page->SetSizer(content);
    page->SetScrollRate(10, 10);
    page->SetMinSize({content->GetMinSize().x + 60, std::min(content->GetMinSize().y + 30, frame->GetSize().y - 120)});
    auto* whole = new wxBoxSizer(wxVERTICAL);
    whole->Add(page, 1, wxEXPAND);
    whole->Add(dialog.CreateStdDialogButtonSizer(wxOK), 0, wxEXPAND | wxALL, 8);
    dialog.SetSizerAndFit(whole);
    dialog.CentreOnParent();
    dialog.ShowModal();
}

}  // namespace trivox::views
