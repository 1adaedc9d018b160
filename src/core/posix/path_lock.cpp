#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "core/path_lock.h"

namespace trivox {

PathLock::PathLock(const Path& path, bool makesFile)
    : descriptor_(::open(path.c_str(), O_CLOEXEC | (makesFile ? O_RDWR | O_CREAT : O_RDONLY), 0600)),
      isHeld_(descriptor_ < 0 || ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) {}

PathLock::~PathLock() {
    if (descriptor_ >= 0) ::close(descriptor_);
}

void PathLock::flushToDisk() const {
    ::syncfs(descriptor_);
}

}  // namespace trivox
