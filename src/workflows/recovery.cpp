#include "workflows/recovery.h"

#include <fmt/format.h>
#include <chrono>

#include <utility>
#include "core/crypto.h"
#include "core/files.h"

namespace trivox {
namespace {

Path lockPathOf(Path copy) {
    return copy.replace_extension(".lock");
}

}  // namespace

Path RecoveryFile::folder() {
    return configurationFolder() / "recovery";
}

void RecoveryFile::save(const Scene& scene, const Job& job) {
    const std::string text = sceneText(scene, folder(), {});
    const std::lock_guard guard(mutex_);
    if (job.isCancelled()) return;
    if (!lock_) {
        std::error_code ignored;
        std::filesystem::permissions(madeFolder(folder()), std::filesystem::perms::owner_all, ignored);
        path_ = folder() / fmt::format("{}-{}{}", std::chrono::system_clock::now().time_since_epoch().count(),
                                       randomToken().substr(0, 8), kSceneExtension);
        lock_.emplace(lockPathOf(path_), true);
    }
    writeWholeFile(path_, text, Access::OwnerOnly);
}

void RecoveryFile::discard() {
    const std::lock_guard guard(mutex_);
    if (!lock_) return;
    removeOrphan(path_);
    lock_.reset();
}

std::vector<Path> RecoveryFile::orphans() {
    std::vector<Path> found;
    for (const Path& copy : filesEndingIn(folder(), kSceneExtension)) {
        if (PathLock(lockPathOf(copy), true).isHeld()) found.insert(found.begin(), copy);
    }
    return found;
}

void RecoveryFile::removeOrphan(const Path& orphan) {
    std::error_code ignored;
    std::filesystem::remove(orphan, ignored);
    std::filesystem::remove(lockPathOf(orphan), ignored);
}

}  // namespace trivox
