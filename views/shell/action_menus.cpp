#include "views/shell/action_menus.h"

#include <wx/frame.h>
#include <wx/menu.h>

#include <map>

#include "core/text.h"
#include "views/actions/opening.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

wxString menuTextOf(const std::string& label, const std::string& shortcut) {
    // GTK takes no bare arrow for a menu's key; the viewports see to those.
    if (shortcut == "Left" || shortcut == "Right")
        return wxControl::EscapeMnemonics(toWx(label + " (" + shortcut + ")"));
    return wxControl::EscapeMnemonics(toWx(label)) + (shortcut.empty() ? "" : "\t" + shortcut);
}

void updateItem(wxMenuItem& item, const Action& action) {
    const bool isEnabled = !action.isEnabled || action.isEnabled();
    if (item.IsEnabled() != isEnabled) item.Enable(isEnabled);
    if (action.isChecked && item.IsChecked() != action.isChecked()) item.Check(action.isChecked());
}

wxMenuItem* appendItem(wxMenu& menu, Session& session, const Action& action) {
    wxMenuItem* item = menu.Append(wxID_ANY, menuTextOf(action.label, action.shortcut), "",
                                   action.isChecked ? wxITEM_CHECK : wxITEM_NORMAL);
    menu.Bind(
        wxEVT_MENU, [&session, id = action.id](wxCommandEvent&) { session.run(id); }, item->GetId());
    updateItem(*item, action);
    return item;
}

/// Lists something from the settings before the submenu's own actions.
template <class Item>
void followItems(wxMenu* menu, Session& session, const std::function<std::vector<Item>(const Settings&)>& itemsOf,
                 const std::function<std::string(const Item&)>& labelOf,
                 const std::function<void(const Item&)>& choose) {
    menu->InsertSeparator(0);
    session.onRefresh([=, &session, listed = std::vector<Item>{}]() mutable {
        if (listed == itemsOf(session.settings())) return;
        for (std::size_t index = 0; index < listed.size(); ++index) menu->Destroy(menu->FindItemByPosition(0));
        listed = itemsOf(session.settings());
        for (std::size_t index = 0; index < listed.size(); ++index) {
            const wxMenuItem* item = menu->Insert(index, wxID_ANY, menuTextOf(labelOf(listed[index]), ""));
            menu->Bind(
                wxEVT_MENU, [choose, own = listed[index]](wxCommandEvent&) { choose(own); }, item->GetId());
        }
    });
}

}  // namespace

std::string tooltipOf(const Action& action) {
    return action.label + (action.shortcut.empty() ? "" : " (" + action.shortcut + ")");
}

void createMenuBar(wxFrame* frame, Session& session) {
    auto* bar = new wxMenuBar;
    std::map<std::string, wxMenu*> menus;
    for (const char* title : kMenuOrder)
        bar->Append(menus[title] = new wxMenu,
                    title == std::string_view("Segments") ? title : std::string("&") + title);

    std::map<wxMenu*, std::string> lastGroups;
    for (const Action& action : session.actions) {
        const std::string path = action.menuPath();
        const std::string group = action.menu.substr(path.size());
        const std::size_t slash = path.find('/');
        wxMenu* top = menus.at(path.substr(0, slash));
        if (menus[path] == nullptr || menus[path] == top) {
            if (top->GetMenuItemCount() > 0 && lastGroups[top] != group) top->AppendSeparator();
            lastGroups[top] = group;
        }
        if (menus[path] == nullptr) top->AppendSubMenu(menus[path] = new wxMenu, path.substr(slash + 1));

        wxMenuItem* item = appendItem(*menus[path], session, action);
        session.onRefresh([item, &action, &document = session.document, shown = action.shortcut]() mutable {
            updateItem(*item, action);
            const std::string step = lowerCase(action.id == "undo" ? document.undoLabel()
                                                                   : (action.id == "redo" ? document.redoLabel() : ""));
            if (std::exchange(shown, step + action.shortcut) != step + action.shortcut)
                item->SetItemLabel(menuTextOf(std::string(trimmed(action.label + " " + step)), action.shortcut));
        });
    }
    followItems<Path>(
        menus.at("File/Recent"), session, [](const Settings& settings) { return settings.recentPaths; },
        [](const Path& path) { return printable(path.string()); },
        [&session](const Path& path) { openPaths(session, {path}); });
    followItems<NamedLayout>(menus.at("View/Named layouts"), session, &Settings::allLayouts, &NamedLayout::name,
                             [&document = session.document](const NamedLayout& layout) {
                                 document.apply("Layout", [&](Scene& scene) { layout.applyTo(scene); });
                             });
    frame->SetMenuBar(bar);
}

std::unique_ptr<wxMenu> popupMenuOf(Session& session, const std::vector<std::string>& entries) {
    static const std::map<std::string, std::string> kTitles{{"Slices#presets", "Window"},
                                                            {"Slices#turn", "Turn and flip"},
                                                            {"Measure#tools", "Measure"},
                                                            {"Clip#cut", "Cut"}};
    auto menu = std::make_unique<wxMenu>();
    for (const std::string& entry : entries) {
        wxMenu* into = menu.get();
        const std::size_t start = entry.find('/') + 1;
        const std::size_t end = entry.find('#');
        if (entry.empty()) menu->AppendSeparator();
        if (end != std::string::npos)
            menu->AppendSubMenu(into = new wxMenu, start == 0 ? kTitles.at(entry) : entry.substr(start, end - start));
        for (const Action& action : session.actions) {
            if ((action.menu == entry || action.id == entry) && (!action.isEnabled || action.isEnabled()))
                appendItem(*into, session, action);
        }
    }
    return menu;
}

}  // namespace trivox::views
