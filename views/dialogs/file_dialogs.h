#pragma once

#include "session/session.h"

class wxWindow;

namespace trivox::views {

struct FileKind {
    std::string description;
    std::vector<std::string> extensions;  ///< With their dots; the first is added to a name that has none of them.
};

/// The one that holds what was opened last.
Path lastFolderOf(const Session& session);
std::vector<Path> askForFiles(wxWindow* parent, const Session& session, const char* title);
/// One that exists, or none.
std::vector<Path> askForFolder(wxWindow* parent, Session& session, const char* title, const Path& start = {});
/// The same, but the user may type a new one.
std::vector<Path> askForOutputFolder(wxWindow* parent, const Session& session, const char* title);
/// `wildcard` is such as "GLSL|*.glsl", or empty.
std::optional<Path> askOpenPath(wxWindow* parent, const std::string& title, const std::string& wildcard,
                                const Path& folder = {});
/// `path`, or else the first of NAME-2, NAME-3 and so on that neither exists nor is taken.
Path freePathLike(const Path& path, const std::set<Path>& taken = {});
/// Asks where to save, starting where the user saved last, and asks again before replacing a file. Files of
/// the open study are refused.
std::optional<Path> askSavePath(wxWindow* parent, Session& session, const std::string& title,
                                const std::string& suggestedName, const std::vector<FileKind>& kinds);

}  // namespace trivox::views
