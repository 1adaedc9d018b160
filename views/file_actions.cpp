#include "views/file_actions.h"

#include <wx/dirdlg.h>
#include <wx/filedlg.h>
#include <wx/msgdlg.h>

#include <algorithm>

#include "core/text.h"
#include "io/phantom.h"
#include "scene/volume_views.h"
#include "views/opening.h"
#include "views/wx_support.h"

namespace trivox::views {
namespace {

/// Debian's mricron-data: an average of 27 T1 scans of one head (Holmes et al., 1998).
constexpr const char* kPackagedMr = "/usr/share/mricron/templates/ch2.nii.gz";

wxString lastFolder(const Workstation& workstation) {
    const std::vector<Path>& recent = workstation.settings().recentPaths;
    // Without a folder that exists GTK shows its recent files, where it takes no typed folder.
    std::error_code ignored;
    return !recent.empty() && std::filesystem::exists(recent[0].parent_path(), ignored)
               ? toWx(recent[0].parent_path().string())
               : wxGetCwd();
}

std::vector<Path> askForFiles(wxWindow* parent, const Workstation& workstation, const char* title) {
    wxFileDialog dialog(parent, title, lastFolder(workstation), "", "All files|*",
                        wxFD_OPEN | wxFD_FILE_MUST_EXIST | wxFD_MULTIPLE);
    wxArrayString chosen;
    if (dialog.ShowModal() == wxID_OK) dialog.GetPaths(chosen);
    std::vector<Path> paths;
    for (const wxString& path : chosen) paths.push_back(pathFromWx(path));
    return paths;
}

void addJoiningActions(wxWindow* parent, Workstation& workstation, std::vector<Action>& actions) {
    const auto add = [&](const char* id, const char* label, const char* key, bool isFolder, Joining how) {
        const char* title = std::array{"Fuse", "Add a label map", "Compare"}[static_cast<std::size_t>(how)];
        actions.push_back({id, "Layers#open", label, key,
                           [=, &workstation] {
                               joinPaths(workstation,
                                         (isFolder ? askForFolder : askForFiles)(parent, workstation, title), how);
                           },
                           nullptr, [&workstation] { return !workstation.document.scene().isEmpty(); }});
    };
    add("compare-folder", "Compare with a prior in a folder…", "Ctrl+D", true, Joining::Compared);
    add("compare-files", "Compare with files…", "Ctrl+Shift+D", false, Joining::Compared);
    add("fuse-folder", "Fuse a folder…", "", true, Joining::Fused);
    add("fuse-files", "Fuse files…", "Ctrl+U", false, Joining::Fused);
    add("open-labels", "Add a label map…", "Ctrl+B", false, Joining::Labels);
}

}  // namespace

std::vector<Action> fileActions(wxWindow* parent, Workstation& workstation) {
    const auto hasScene = [&workstation] { return !workstation.document.scene().isEmpty(); };
    std::vector<Action> actions{
        {"open-folder", "File#open", "Open folder…", "Ctrl+Shift+O",
         [parent, &workstation] { openPaths(workstation, askForFolder(parent, workstation, "Open folder")); }},
        {"open-files", "File#open", "Open files…", "Ctrl+O",
         [parent, &workstation] { openPaths(workstation, askForFiles(parent, workstation, "Open files")); }},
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

    actions.push_back(
        {"open-beside", "File#beside", "Open in another 3D view…", "",
         [parent, &workstation] {
             joinPaths(workstation, askForFiles(parent, workstation, "Open a volume, or all files of a series"),
                       Joining::In3dView);
         },
         nullptr,
         [=, &workstation] { return hasScene() && volumeViewCount(workstation.document.scene()) < kMaxVolumeViews; }});
    actions.push_back({"import-surface", "File#beside", "Import an STL surface…", "",
                       [parent, &workstation] {
                           if (const auto path = askOpenPath(parent, "Import a surface", "STL|*.stl;*.STL"))
                               loadSurface(workstation, *path);
                       },
                       nullptr, hasScene});
    addJoiningActions(parent, workstation, actions);
    return actions;
}

std::vector<Path> askForFolder(wxWindow* parent, const Workstation& workstation, const char* title) {
    wxDirDialog dialog(parent, title, lastFolder(workstation), wxDD_DEFAULT_STYLE | wxDD_DIR_MUST_EXIST);
    return dialog.ShowModal() == wxID_OK ? std::vector{pathFromWx(dialog.GetPath())} : std::vector<Path>{};
}

std::optional<Path> askOpenPath(wxWindow* parent, const std::string& title, const std::string& wildcard) {
    wxFileDialog dialog(parent, toWx(title), "", "", wildcard + "|All files|*", wxFD_OPEN | wxFD_FILE_MUST_EXIST);
    return dialog.ShowModal() == wxID_OK ? std::optional(pathFromWx(dialog.GetPath())) : std::nullopt;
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
