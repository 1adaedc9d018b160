#include "workflows/recovery.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <chrono>

#include <utility>
#include "core/files.h"

namespace trivox {
namespace {

Path lockPathOf(Path copy) {
    return copy.replace_extension(".lock");
}

/// The system lets go of it however the process ends. Returns -1 when another holds it.
int takeLock(const Path& copy) {
    const int descriptor = ::open(lockPathOf(copy).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (descriptor < 0 || ::flock(descriptor, LOCK_EX | LOCK_NB) == 0) return descriptor;
    ::close(descriptor);
    return -1;
}

}  // namespace

RecoveryFile::~RecoveryFile() {
    if (lock_ >= 0) ::close(lock_);
}

Path RecoveryFile::folder() {
    return configurationFolder() / "recovery";
}

void RecoveryFile::save(const Scene& scene, const Job& job) {
    const std::string text = sceneText(scene, folder(), {});
    const std::lock_guard guard(mutex_);
    if (job.isCancelled()) return;
    if (lock_ < 0) {
        std::error_code ignored;
        std::filesystem::create_directories(configurationFolder(), ignored);
        if (::mkdir(folder().c_str(), 0700) != 0) ::chmod(folder().c_str(), 0700);
        path_ = folder() / fmt::format("{}-{}{}", std::chrono::system_clock::now().time_since_epoch().count(),
                                       ::getpid(), kSceneExtension);
        lock_ = takeLock(path_);
    }
    writeWholeFile(path_, text, Access::OwnerOnly);
}

void RecoveryFile::discard() {
    const std::lock_guard guard(mutex_);
    if (lock_ < 0) return;
    removeOrphan(path_);
    ::close(std::exchange(lock_, -1));
}

std::vector<Path> RecoveryFile::orphans() {
    std::vector<Path> found;
    for (const Path& copy : filesEndingIn(folder(), kSceneExtension)) {
        const int lock = takeLock(copy);
        if (lock < 0) continue;
        ::close(lock);
        found.insert(found.begin(), copy);
    }
    return found;
}

void RecoveryFile::removeOrphan(const Path& orphan) {
    std::error_code ignored;
    std::filesystem::remove(orphan, ignored);
    std::filesystem::remove(lockPathOf(orphan), ignored);
}

}  // namespace trivox
