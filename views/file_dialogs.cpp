#include "views/file_dialogs.h"

#include <wx/dirdlg.h>
#include <wx/filedlg.h>
#include <wx/msgdlg.h>

#include <algorithm>

#include <fmt/core.h>
#include "core/files.h"
#include "core/text.h"
#include "views/wx_support.h"

namespace trivox::views {

Path lastFolderOf(const Workstation& workstation) {
    const std::vector<Path>& recent = workstation.settings().recentPaths;
    // Without a folder that exists GTK shows its recent files, where it takes no typed folder.
    std::error_code ignored;
    return !recent.empty() && std::filesystem::exists(recent[0].parent_path(), ignored) ? recent[0].parent_path()
                                                                                        : pathFromWx(wxGetCwd());
}

std::vector<Path> askForFiles(wxWindow* parent, const Workstation& workstation, const char* title) {
    wxFileDialog dialog(parent, title, toWx(lastFolderOf(workstation).string()), "", "All files|*",
                        wxFD_OPEN | wxFD_FILE_MUST_EXIST | wxFD_MULTIPLE);
    wxArrayString chosen;
    if (dialog.ShowModal() == wxID_OK) dialog.GetPaths(chosen);
    std::vector<Path> paths;
    for (const wxString& path : chosen) paths.push_back(pathFromWx(path));
    return paths;
}

std::vector<Path> askForFolder(wxWindow* parent, const Workstation& workstation, const char* title) {
    wxDirDialog dialog(parent, title, toWx(lastFolderOf(workstation).string()),
                       wxDD_DEFAULT_STYLE | wxDD_DIR_MUST_EXIST);
    return dialog.ShowModal() == wxID_OK ? std::vector{pathFromWx(dialog.GetPath())} : std::vector<Path>{};
}

std::optional<Path> askOpenPath(wxWindow* parent, const std::string& title, const std::string& wildcard,
                                const Path& folder) {
    wxFileDialog dialog(parent, toWx(title), toWx(folder.string()), "",
                        wildcard + (wildcard.empty() ? "" : "|") + "All files|*", wxFD_OPEN | wxFD_FILE_MUST_EXIST);
    return dialog.ShowModal() == wxID_OK ? std::optional(pathFromWx(dialog.GetPath())) : std::nullopt;
}

Path freePathLike(const Path& path, const std::set<Path>& taken) {
    const Path stem = extensionOf(path) == ".gz" || extensionOf(path) == ".json" ? path.stem().stem() : path.stem();
    const std::string ending = path.filename().string().substr(stem.string().size());
    Path free = path;
    std::error_code ignored;
    for (int number = 2; taken.contains(free) || std::filesystem::exists(free, ignored); ++number)
        free = path.parent_path() / fmt::format("{}-{}{}", stem.string(), number, ending);
    return free;
}

std::optional<Path> askSavePath(wxWindow* parent, const std::string& title, const std::string& suggestedName,
                                const std::vector<FileKind>& kinds) {
    std::string wildcard;
    for (const FileKind& kind : kinds)
        wildcard += (wildcard.empty() ? "" : "|") + kind.description + "|*" + kind.extensions[0];
    static Path folder;
    if (std::error_code ignored; !std::filesystem::is_directory(folder, ignored)) folder.clear();
    const Path suggested = folder.empty() ? Path(suggestedName) : freePathLike(folder / suggestedName).filename();
    wxFileDialog dialog(parent, toWx(title), toWx(folder.string()), toWx(suggested.string()), wildcard,
                        wxFD_SAVE | wxFD_OVERWRITE_PROMPT);
    if (dialog.ShowModal() != wxID_OK) return std::nullopt;
    Path path = pathFromWx(dialog.GetPath());
    folder = path.parent_path();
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
