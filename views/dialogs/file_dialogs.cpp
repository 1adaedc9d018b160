#include "views/dialogs/file_dialogs.h"

#include <wx/dirdlg.h>
#include <wx/filedlg.h>
#include <wx/msgdlg.h>

#include <algorithm>

#include <fmt/core.h>
#include "core/files.h"
#include "core/text.h"
#include "io/source_guard.h"
#include "views/widgets/wx_support.h"
#include "workflows/scenes.h"

namespace trivox::views {
namespace {

/// Also of series that are only listed.
std::optional<Path> unlessSource(Session& session, const Path& path) try {
    refuseToOverwriteSources(path, session.scene());
    for (const auto* listed : {&session.catalogue->displaySets, &session.catalogue->objects}) {
        for (const DisplaySetPtr& displaySet : *listed) refuseToOverwrite(path, *displaySet);
    }
    return path;
} catch (const FileError& error) {
    session.notify(Notice::Kind::Error, error.what());
    return std::nullopt;
}

}  // namespace

Path lastFolderOf(const Session& session) {
    const std::vector<Path>& recent = session.settings().recentPaths;
    // Without a folder that exists GTK shows its recent files, where it takes no typed folder.
    std::error_code ignored;
    return !recent.empty() && std::filesystem::exists(recent[0].parent_path(), ignored) ? recent[0].parent_path()
                                                                                        : pathFromWx(wxGetCwd());
}

std::vector<Path> askForFiles(wxWindow* parent, const Session& session, const char* title) {
    wxFileDialog dialog(parent, title, toWx(lastFolderOf(session).string()), "", "All files|*",
                        wxFD_OPEN | wxFD_FILE_MUST_EXIST | wxFD_MULTIPLE);
    wxArrayString chosen;
    if (dialog.ShowModal() == wxID_OK) dialog.GetPaths(chosen);
    std::vector<Path> paths;
    for (const wxString& path : chosen) paths.push_back(pathFromWx(path));
    return paths;
}

std::vector<Path> askForFolder(wxWindow* parent, Session& session, const char* title, const Path& start) {
    const auto openedAt = std::filesystem::file_time_type::clock::now();
    wxDirDialog dialog(parent, title, toWx((start.empty() ? lastFolderOf(session) : start).string()),
                       wxDD_DEFAULT_STYLE | wxDD_DIR_MUST_EXIST);
    if (dialog.ShowModal() != wxID_OK) return {};
    const Path folder = pathFromWx(dialog.GetPath());
    // GTK makes a folder that was typed, whatever it is told. Only an empty one can be removed.
    std::error_code ignored;
    if (std::filesystem::last_write_time(folder, ignored) < openedAt || std::filesystem::is_symlink(folder, ignored) ||
        !std::filesystem::remove(folder, ignored))
        return {folder};
    session.notify(Notice::Kind::Error, FileError(folder, "there is no such folder", "Check the path.").what());
    return {};
}

std::vector<Path> askForOutputFolder(wxWindow* parent, const Session& session, const char* title) {
    wxDirDialog dialog(parent, title, toWx(lastFolderOf(session).string()));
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

std::optional<Path> askSavePath(wxWindow* parent, Session& session, const std::string& title,
                                const std::string& suggestedName, const std::vector<FileKind>& kinds) {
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
            return unlessSource(session, path);
    }
    path += kinds.at(std::max(dialog.GetFilterIndex(), 0)).extensions[0];
    std::error_code ignored;
    const bool isRefused = std::filesystem::exists(path, ignored) &&
                           wxMessageBox(toWx(printable(path.filename().string()) + " exists. Replace it?"), toWx(title),
                                        wxYES_NO | wxNO_DEFAULT, parent) != wxYES;
    return isRefused ? std::nullopt : unlessSource(session, path);
}

}  // namespace trivox::views
