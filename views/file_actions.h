#pragma once

#include "views/workstation.h"

class wxWindow;

namespace trivox::views {

/// Opening studies, samples and surfaces. Dialogs go over `parent`.
std::vector<Action> fileActions(wxWindow* parent, Workstation& workstation);

struct FileKind {
    std::string description;
    std::vector<std::string> extensions;  ///< With their dots; the first is added to a name that has none of them.
};

/// One, or none.
std::vector<Path> askForFolder(wxWindow* parent, const Workstation& workstation, const char* title);
/// `wildcard` is such as "GLSL|*.glsl".
std::optional<Path> askOpenPath(wxWindow* parent, const std::string& title, const std::string& wildcard);
/// Asks where to save, and asks again before replacing a file.
std::optional<Path> askSavePath(wxWindow* parent, const std::string& title, const std::string& suggestedName,
                                const std::vector<FileKind>& kinds);

}  // namespace trivox::views
