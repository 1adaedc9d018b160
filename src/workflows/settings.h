#pragma once

#include <vector>

#include "core/error.h"
#include "workflows/backend.h"

namespace trivox {

/// What the window remembers between runs. The file is its owner's alone, since paths may name patients.
struct Settings {
    Backend backend = Backend::Auto;
    bool usesCache = true;
    std::vector<Path> recentPaths;  ///< The newest first.

    void addRecent(Path path);
    bool operator==(const Settings&) const = default;
};

Path settingsPath();
/// The defaults when there is no such file. Throws FileError.
Settings readSettings(const Path& path);
void writeSettings(const Path& path, const Settings& settings);

}  // namespace trivox
