#include "views/file_actions.h"

#include <wx/dirdlg.h>
#include <wx/filedlg.h>
#include <wx/msgdlg.h>

#include <algorithm>

#include "core/text.h"
#include "io/phantom.h"
#include "io/presets/preset_file.h"
#include "views/opening.h"
#include "views/wx_support.h"

namespace trivox::views {
namespace {

/// Debian's mricron-data: an average of 27 T1 scans of one head (Holmes et al., 1998).
constexpr const char* kPackagedMr = "/usr/share/mricron/templates/ch2.nii.gz";

void savePreset(wxWindow* parent, Workstation& workstation) {
    const auto path = askSavePath(parent, "Save transfer function", "my-preset.tf.json",
                                  {{"Trivox transfer function", {".tf.json"}}});
    if (!path) return;
    const Layer& layer = workstation.document.scene().volumeLayer();
    Preset preset;
    preset.name = printable(path->stem().stem().string());
    preset.modality = layer.series->modality;
    preset.isShaded = layer.volumeLook.lighting.isOn;
    preset.opacityUnitMm = layer.volumeLook.opacityUnitMm;
    preset.function = layer.volumeLook.function;
    writePresetFile(*path, preset);
    workstation.setStatus("Saved " + printable(path->string()));
}

wxString lastFolder(const Workstation& workstation) {
    const std::vector<Path>& recent = workstation.settings().recentPaths;
    return recent.empty() ? wxString() : toWx(recent[0].parent_path().string());
}

void askForFiles(wxWindow* parent, Workstation& workstation) {
    wxFileDialog dialog(parent, "Open files", lastFolder(workstation), "", "All files|*",
                        wxFD_OPEN | wxFD_FILE_MUST_EXIST | wxFD_MULTIPLE);
    if (dialog.ShowModal() != wxID_OK) return;
    wxArrayString chosen;
    dialog.GetPaths(chosen);
    std::vector<Path> paths;
    for (const wxString& path : chosen) paths.push_back(pathFromWx(path));
    openPaths(workstation, paths);
}

}  // namespace

std::vector<Action> fileActions(wxWindow* parent, Workstation& workstation) {
    const auto hasScene = [&workstation] { return !workstation.document.scene().isEmpty(); };
    std::vector<Action> actions{
        {"open-folder", "File#open", "Open folder…", "Ctrl+Shift+O",
         [parent, &workstation] {
             wxDirDialog dialog(parent, "Open folder", lastFolder(workstation),
                                wxDD_DEFAULT_STYLE | wxDD_DIR_MUST_EXIST);
             if (dialog.ShowModal() == wxID_OK) openPaths(workstation, {pathFromWx(dialog.GetPath())});
         }},
        {"open-files", "File#open", "Open files…", "Ctrl+O",
         [parent, &workstation] { askForFiles(parent, workstation); }},
        {"open-raw", "File#open", "Open raw data…", "",
         [parent, &workstation] {
             wxFileDialog dialog(parent, "Choose raw data", lastFolder(workstation), "", "All files|*",
                                 wxFD_OPEN | wxFD_FILE_MUST_EXIST);
             if (dialog.ShowModal() == wxID_OK) askAboutRawFile(workstation, pathFromWx(dialog.GetPath()));
         }},
        {"clear-recent", "File/Recent#open", "Clear this list", "",
         [&workstation] { workstation.changeSettings([](Settings& s) { s.recentPaths.clear(); }); }, nullptr,
         [&workstation] { return !workstation.settings().recentPaths.empty(); }}};

    std::vector<PhantomInfo> samples = builtInPhantoms();
    if (std::error_code ignored; std::filesystem::exists(kPackagedMr, ignored))
        samples.push_back({kPackagedMr, "Real head MR (from mricron-data)"});
    for (const PhantomInfo& sample : samples) {
        actions.push_back({"sample-" + sample.path.filename().string(), "File/Samples#open", sample.description, "",
                           [&workstation, sample] { openPaths(workstation, {sample.path}); }});
    }

    actions.push_back({"load-preset", "File#presets", "Load transfer function…", "Ctrl+L",
                       [parent, &workstation] {
                           wxFileDialog dialog(parent, "Load transfer function", "", "",
                                               "Trivox transfer functions|*.json|All files|*",
                                               wxFD_OPEN | wxFD_FILE_MUST_EXIST);
                           if (dialog.ShowModal() == wxID_OK) loadPreset(workstation, pathFromWx(dialog.GetPath()));
                       },
                       nullptr, hasScene});
    actions.push_back({"save-preset", "File#presets", "Save transfer function…", "Ctrl+Shift+L",
                       [parent, &workstation] { savePreset(parent, workstation); }, nullptr, hasScene});
    return actions;
}

std::optional<Path> askSavePath(wxWindow* parent, const std::string& title, const std::string& suggestedName,
                                const std::vector<FileKind>& kinds) {
    std::string wildcard;
    for (const FileKind& kind : kinds)
        wildcard += (wildcard.empty() ? "" : "|") + kind.description + "|*" + kind.extensions[0];
    wxFileDialog dialog(parent, toWx(title), "", toWx(suggestedName), wildcard, wxFD_SAVE | wxFD_OVERWRITE_PROMPT);
    if (dialog.ShowModal() != wxID_OK) return std::nullopt;
    Path path = pathFromWx(dialog.GetPath());
    for (const FileKind& kind : kinds) {
        if (std::ranges::any_of(kind.extensions,
                                [&](const std::string& e) { return lowerCase(path.string()).ends_with(e); }))
            return path;
    }
    path += kinds.at(std::max(dialog.GetFilterIndex(), 0)).extensions[0];
    std::error_code ignored;
    const bool isRefused = std::filesystem::exists(path, ignored) &&
                           wxMessageBox(toWx(printable(path.filename().string()) + " exists. Replace it?"), toWx(title),
                                        wxYES_NO | wxNO_DEFAULT, parent) != wxYES;
    return isRefused ? std::nullopt : std::optional(path);
}

}  // namespace trivox::views
