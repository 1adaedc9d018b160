#pragma once

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "core/error.h"

namespace trivox {

/// An advisory lock on a folder, against other threads and programs. It never waits.
class FolderLock {
public:
    explicit FolderLock(const Path& folder)
        : descriptor_(::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)),
          isHeld_(descriptor_ < 0 || ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) {}
    ~FolderLock() {
        if (descriptor_ >= 0) ::close(descriptor_);
    }
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;

    /// False only when another holds it.
    bool isHeld() const { return isHeld_; }
    /// Waits until all that was written there is on the disk.
    void flushToDisk() const { ::syncfs(descriptor_); }

private:
    int descriptor_;
    bool isHeld_;
};

}  // namespace trivox
