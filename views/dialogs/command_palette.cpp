#include "views/dialogs/command_palette.h"

#include <fmt/core.h>
#include <wx/dialog.h>
#include <wx/sizer.h>
#include <wx/textctrl.h>

#include "core/text.h"
#include "interaction/text/study_text.h"
#include "views/actions/opening.h"
#include "views/widgets/list_view.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

/// The actions that are possible now, and more of their kind for what is listed elsewhere.
std::vector<Action> paletteEntriesOf(Session& session) {
    std::vector<Action> entries;
    for (Action action : session.actions) {
        if ((action.isEnabled && !action.isEnabled()) || action.id == "palette") continue;
        action.run = [&session, id = action.id] { session.run(id); };
        entries.push_back(std::move(action));
    }
    const auto add = [&](const char* kind, const std::string& label, std::function<void()> run) {
        entries.push_back({"", kind, label, "", std::move(run)});
    };
    const bool showsIdentity = session.display().showsIdentity;
    for (const DisplaySetPtr& displaySet : session.catalogue->displaySets) {
        const std::string name = fmt::format("{} {} {}", displaySet->number, shownNameOf(*displaySet, showsIdentity),
                                             showsIdentity ? displaySet->identity.studyDate : "");
        add("Open series", name, [&session, displaySet] { openSeries(session, displaySet); });
        if (session.scene().isEmpty() || displaySet == session.scene().mainLayer().displaySet) continue;
        add("Compare with series", name,
            [&session, displaySet] { joinSeries(session, displaySet, {Joining::Compared}); });
        add("Fuse series", name, [&session, displaySet] { joinSeries(session, displaySet, {Joining::Fused}); });
    }
    for (const Path& path : session.shownRecentPaths())
        add("Open recent", shortNameOf(path), [&session, path] { openPaths(session, {path}); });
    if (session.scene().isEmpty()) return entries;
    Document& document = session.document;
    for (const Preset& preset : *session.presets)
        add("3D preset", std::string(trimmed(preset.name + " " + preset.modality)),
            [&document, preset] { document.apply("Preset", [&](Scene& s) { applyPreset(s.volumeLayer(), preset); }); });
    for (const Protocol& protocol : session.protocols->all)
        add("Hang with protocol", protocol.name, [&session, name = protocol.name] { session.run("protocol", {name}); });
    for (const NamedLayout& layout : session.settings().allLayouts())
        add("Named layout", layout.name,
            [&document, layout] { document.apply("Layout", [&](Scene& s) { layout.applyTo(s); }); });
    return entries;
}

/// Lower is better: the label starts with the text, one of its words does, it holds it, or it needs its menu's name.
int rankOf(const Action& entry, const std::string& text) {
    const std::size_t at =
        fmt::format(" {}", caseFolded(entry.label)).find(fmt::format(" {}", caseFolded(trimmed(text))));
    if (at != std::string::npos) return at == 0 ? 0 : 1;
    return holdsWords(entry.label, text) ? 2 : 3;
}

std::vector<const Action*> entriesMatching(const std::vector<Action>& entries, const std::string& text) {
    std::multimap<int, const Action*> ranked;
    for (const Action& entry : entries) {
        if (holdsWords(entry.menuPath() + " " + entry.label, text)) ranked.emplace(rankOf(entry, text), &entry);
    }
    std::vector<const Action*> found(ranked.size());
    std::ranges::transform(ranked, found.begin(), [](const auto& own) { return own.second; });
    return found;
}

/// Null when the user chooses none.
const Action* askForEntry(wxWindow* parent, const std::vector<Action>& entries) {
    wxDialog dialog(parent, wxID_ANY, "Find a command", wxDefaultPosition, {700, 420},
                    wxDEFAULT_DIALOG_STYLE | wxRESIZE_BORDER);
    auto* search = new wxTextCtrl(&dialog, wxID_ANY, "", wxDefaultPosition, wxDefaultSize, 0, wxDefaultValidator,
                                  "palette-search");
    auto* list = new ListView(&dialog, "palette-list", 200, {{"", 0}, {"", 170}, {"", 120}});
    std::vector<const Action*> found;
    long chosen = 0;
    const auto show = [&](long row) {
        found = entriesMatching(entries, fromWx(search->GetValue()));
        std::vector<ListView::Row> rows(found.size());
        std::ranges::transform(found, rows.begin(), [](const Action* a) -> ListView::Row {
            return {{a->label + (a->isChecked && a->isChecked() ? "  ✓" : ""), a->menuPath(), a->shortcut}};
        });
        chosen = std::max(std::min(row, std::ssize(found) - 1), 0L);
        if (rows.empty()) rows.push_back({{"No matching command", "", ""}, false, Colour(0.5)});
        list->show(rows, found.empty() ? std::nullopt : std::optional<std::size_t>(chosen));
    };
    search->Bind(wxEVT_TEXT, [&](wxCommandEvent&) { show(0); });
    list->onChoose = [&](std::size_t row) { chosen = static_cast<long>(row); };
    list->Bind(wxEVT_LIST_ITEM_ACTIVATED, [&](wxListEvent&) { dialog.EndModal(wxID_OK); });
    dialog.Bind(wxEVT_CHAR_HOOK, [&](wxKeyEvent& event) {
        const int key = event.GetKeyCode();
        if (key == WXK_RETURN || key == WXK_NUMPAD_ENTER || key == WXK_ESCAPE)
            return dialog.EndModal(key == WXK_ESCAPE ? wxID_CANCEL : wxID_OK);
        key == WXK_DOWN || key == WXK_UP ? show(chosen + (key == WXK_DOWN ? 1 : -1)) : event.Skip();
    });
    auto* column = new wxBoxSizer(wxVERTICAL);
    column->Add(search, 0, wxEXPAND | wxALL, 8);
    column->Add(list, 1, wxEXPAND | wxLEFT | wxRIGHT | wxBOTTOM, 8);
    dialog.SetSizer(column);
    dialog.CentreOnParent();
    show(0);
    search->SetFocus();
    return dialog.ShowModal() == wxID_OK && !found.empty() ? found.at(chosen) : nullptr;
}

}  // namespace

void showCommandPalette(wxWindow* parent, Session& session) {
    const std::vector<Action> entries = paletteEntriesOf(session);
    if (const Action* chosen = askForEntry(parent, entries)) chosen->run();
}

}  // namespace trivox::views
