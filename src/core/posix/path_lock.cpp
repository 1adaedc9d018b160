#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "core/path_lock.h"

namespace trivox {

PathLock::PathLock(const Path& path, Kind kind)
    : descriptor_(::open(path.c_str(), O_CLOEXEC | (kind == Kind::SoleOfNewFile ? O_RDWR | O_CREAT : O_RDONLY), 0600)),
      isHeld_(descriptor_ < 0 || ::flock(descriptor_, (kind == Kind::Shared ? LOCK_SH : LOCK_EX) | LOCK_NB) == 0 ||
              errno != EWOULDBLOCK) {}

PathLock::~PathLock() {
    if (descriptor_ >= 0) ::close(descriptor_);
}

void PathLock::flushToDisk() const {
    ::syncfs(descriptor_);
}

}  // namespace trivox
