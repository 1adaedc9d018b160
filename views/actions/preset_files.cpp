#include "views/actions/preset_files.h"

#include <wx/app.h>
#include <wx/checkbox.h>
#include <wx/choicdlg.h>
#include <wx/msgdlg.h>
#include <wx/sizer.h>
#include <wx/textctrl.h>

#include <algorithm>

#include "core/text.h"
#include "io/presets/exchange.h"
#include "io/presets/library.h"
#include "io/presets/preset_file.h"
#include "scene/presentation/defaults.h"
#include "views/dialogs/file_dialogs.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

void showNotes(Session& session, const std::string& subject, const std::vector<std::string>& notes) {
    std::string text = printable(subject) + ":";
    for (const std::string& note : notes) text += " " + note;
    if (!notes.empty()) session.notify(Notice::Kind::Warning, text);
}

std::vector<ImportedPreset> askWhich(std::vector<ImportedPreset> entries, const Path& path) {
    const std::size_t refused =
        std::erase_if(entries, [](const ImportedPreset& entry) { return !entry.refusal.empty(); });
    if (entries.size() == 1) return entries;
    wxArrayString names;
    for (const ImportedPreset& entry : entries) names.Add(toWx(entry.preset.name));
    const std::string left =
        refused == 0 ? "" : "\nLeft out: " + counted(refused, "list") + " of colours for categories.";
    wxMultiChoiceDialog dialog(wxTheApp->GetTopWindow(), toWx("Tick the presets to add to the gallery." + left),
                               toWx(path.filename().string()), names);
    dialog.SetSelections(wxArrayInt(1, 0));
    std::vector<ImportedPreset> chosen;
    if (dialog.ShowModal() != wxID_OK) return chosen;
    for (const int index : dialog.GetSelections()) chosen.push_back(entries[index]);
    return chosen;
}

void import(Session& session, const std::vector<ImportedPreset>& entries, const Path& path) {
    const std::vector<ImportedPreset> chosen = askWhich(entries, path);
    if (chosen.empty()) return;
    session.document.apply("Load transfer function",
                           [&](Scene& scene) { applyPreset(scene.volumeLayer(), chosen[0].preset); });
    std::vector<std::string> notes;
    for (const ImportedPreset& entry : chosen) {
        for (const std::string& note : entry.notes) {
            if (std::ranges::count(notes, note) == 0) notes.push_back(note);
        }
    }
    showNotes(session, chosen.size() == 1 ? chosen[0].preset.name : "In some of these presets", notes);
    if (path.string().ends_with(".tf.json")) return;
    for (const ImportedPreset& entry : chosen) {
        const auto isSame = [&](const Preset& kept) {
            return kept.name == entry.preset.name && presetText(kept) == presetText(entry.preset);
        };
        if (std::ranges::none_of(*session.presets, isSame)) saveUserPreset(userPresetFolder(), entry.preset);
    }
    session.reloadPresets();
}

void keepPreset(wxWindow* parent, Session& session) {
    const Layer layer = session.scene().volumeLayer();
    wxDialog dialog(parent, wxID_ANY, "Add to the gallery");
    auto* name = new wxTextCtrl(&dialog, wxID_ANY, toWx("My " + lowerCase(layer.presetName)), wxDefaultPosition,
                                {320, -1}, 0, wxDefaultValidator, "preset-name");
    auto* isRelative = new wxCheckBox(&dialog, wxID_ANY, "Relative to each volume's percentiles, as MR needs");
    isRelative->SetValue(!looksLikeCt(*layer.displaySet, *layer.volume));
    auto* column = new wxBoxSizer(wxVERTICAL);
    column->Add(name, 0, wxEXPAND | wxALL, 10);
    column->Add(isRelative, 0, wxLEFT | wxRIGHT, 10);
    column->Add(dialog.CreateStdDialogButtonSizer(wxOK | wxCANCEL), 0, wxEXPAND | wxALL, 10);
    dialog.SetSizerAndFit(column);
    dialog.CentreOnParent();
    name->SetFocus();
    name->SelectAll();
    if (dialog.ShowModal() != wxID_OK) return;
    const std::string typed = printable(trimmed(fromWx(name->GetValue())));
    const Preset preset = presetOf(layer, typed.empty() ? "My preset" : typed,
                                   isRelative->GetValue() ? Preset::Scale::Relative : Preset::Scale::Absolute);
    saveUserPreset(userPresetFolder(), preset);
    session.reloadPresets();
    session.document.apply("Name preset", [&](Scene& scene) {
        scene.volumeLayer().presetName = preset.name;
        scene.volumeLayer().volumeProperty.markAsPreset();
    });
}

void savePreset(wxWindow* parent, Session& session) {
    const Layer layer = session.scene().volumeLayer();
    const auto path = askSavePath(parent, session, "Export transfer function", "my-preset.tf.json",
                                  {{"Trivox", {".tf.json"}}, {"3D Slicer", {".vp"}}});
    if (!path) return;
    const Preset preset = presetOf(layer, printable(stemOf(*path)), Preset::Scale::Absolute);
    showNotes(session, path->filename().string(), exportPreset(*path, preset));
    session.setStatus("Saved " + printable(path->string()));
}

}  // namespace

std::vector<Action> presetActions(wxWindow* parent, Session& session) {
    const auto hasScene = session.hasScene();
    const auto load = [parent, &session] {
        const auto path =
            askOpenPath(parent, "Import transfer functions",
                        "Trivox, Slicer, ParaView, VolView, MRIcroGL, Horos|*.json;*.vp;*.xml;*.mrml;*.clut;*.plist");
        if (path) loadPreset(session, *path);
    };
    return {{"load-preset", "File#presets", "Import transfer functions…", "Ctrl+L", load, nullptr, hasScene},
            {"save-preset", "File#presets", "Export transfer function…", "Ctrl+Shift+L",
             [parent, &session] { savePreset(parent, session); }, nullptr, hasScene},
            {"keep-preset", "File#presets", "Add this preset to the gallery…", "",
             [parent, &session] { keepPreset(parent, session); }, nullptr, hasScene}};
}

void loadPreset(Session& session, const Path& path) {
    session.tasks.start("", [&session, path](Job& job) {
        job.beginStage("Reading presets", 0);
        return [&session, path, entries = readAnyPresets(path)] {
            session.attempt([&] { import(session, entries, path); });
        };
    });
}

void askToRemovePreset(wxWindow* parent, Session& session, const Preset& preset) {
    if (wxMessageBox(toWx("Delete your preset “" + preset.name + "”?"), "Delete preset", wxYES_NO | wxNO_DEFAULT,
                     parent) != wxYES)
        return;
    session.attempt([&] { removeUserPreset(userPresetFolder(), preset.id); });
    session.reloadPresets();
}

}  // namespace trivox::views
