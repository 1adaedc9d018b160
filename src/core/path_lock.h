#pragma once

#include "core/error.h"

namespace trivox {

/// An advisory lock on a folder or a file, against other threads and programs. It never waits, and the system lets go
/// of it however the program ends.
class PathLock {
public:
    enum class Kind {
        Sole,
        SoleOfNewFile,  ///< A missing one is made, for its owner alone.
        Shared,         ///< Keeps off only those that want it alone.
    };

    explicit PathLock(const Path& path, Kind kind = Kind::Sole);
    ~PathLock();
    PathLock(const PathLock&) = delete;
    PathLock& operator=(const PathLock&) = delete;

    /// False only when another holds it.
    bool isHeld() const { return isHeld_; }
    /// Waits until all that was written to its file system is on the disk.
    void flushToDisk() const;

private:
    int descriptor_;
    bool isHeld_;
};

}  // namespace trivox
