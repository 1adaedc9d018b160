#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/path_lock.h"

namespace trivox {

/// A hidden file or folder in which an output grows. It goes when this does, or when a signal ends the program. What a
/// kill leaves goes when the next one is made in the same folder.
class Unfinished {
public:
    /// Chooses a name in `folder`, and calls `make` to create it. That may throw.
    Unfinished(const Path& folder, const std::function<void(const Path&)>& make);
    ~Unfinished();
    Unfinished(const Unfinished&) = delete;
    Unfinished& operator=(const Unfinished&) = delete;

    const Path& path() const { return path_; }
    /// Moves files of this folder into the one above it, so that they count all or none. Throws FileError.
    void moveUp(const std::vector<std::string>& names) const;

    /// From now on, SIGINT, SIGTERM and SIGHUP remove all of them first.
    static void removeOnSignals();
    static bool hasNameOfOne(const Path& path);
    /// Those that `moveUp` was moving out of `path` when it was killed.
    static std::vector<Path> halfMovedFrom(const Path& path);

private:
    Path path_;
    std::optional<PathLock> lock_;
};

}  // namespace trivox
