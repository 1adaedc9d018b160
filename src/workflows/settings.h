#pragma once

#include <vector>

#include "core/error.h"
#include "interaction/interactor.h"
#include "interaction/shortcuts.h"
#include "scene/layout/named_layout.h"
#include "workflows/backend.h"

namespace trivox {

inline constexpr std::size_t kMaxOwnLayouts = 40;

/// Where a window stood on the desktop, in logical pixels.
struct WindowPlace {
    int x = 0, y = 0, width = 0, height = 0;

    bool operator==(const WindowPlace&) const = default;
};

/// What the window remembers between runs. The file is its owner's alone, since paths may name patients.
struct Settings {
    Backend backend = Backend::Auto;
    std::string graphicsCard;  ///< Empty for the first.
    bool usesCache = true;
    std::vector<Path> recentPaths;  ///< The newest first.

    bool savesAutomatically = true;
    bool usesStudyList = true;
    std::vector<Path> watchedFolders;
    bool fetchesPriors = true;  ///< After a retrieval, from the same server.

    std::vector<WindowPlace> windows;              ///< The main one first.
    std::map<std::string, double> pixelPitchesMm;  ///< By monitor, as the user has measured them.
    bool keepsPanelOpen = false;
    int listWidth = 226, panelWidth = 0;
    // How each window starts.
    bool showsIdentity = true;
    bool isNeurological = false;
    ButtonTool middleTool = ButtonTool::Pan;
    ButtonTool rightTool = ButtonTool::Zoom;
    KeyBindings keys;
    std::vector<NamedLayout> layouts;                   ///< The user's own.
    std::map<std::string, std::string> defaultLayouts;  ///< Their names, or those of built-in ones, by modality.

    /// The built-in ones, and then the user's.
    std::vector<NamedLayout> allLayouts() const;
    std::optional<NamedLayout> defaultLayoutFor(const std::string& modality) const;
    void addRecent(Path path);
    bool operator==(const Settings&) const = default;
};

Path settingsPath();
/// The defaults when there is no such file. Throws FileError.
Settings readSettings(const Path& path);
void writeSettings(const Path& path, const Settings& settings);

}  // namespace trivox
