#include "workflows/recovery.h"

#include <fmt/format.h>
#include <chrono>

#include <utility>
#include "core/crypto.h"
#include "core/files.h"
#include "core/text.h"
#include "interaction/text/study_text.h"
#include "scene/model/work_done.h"
#include "workflows/scenes.h"

namespace trivox {
namespace {

Path lockPathOf(Path copy) {
    return copy.replace_extension(".lock");
}

std::string studyTextOf(const SourceRecord& record, bool showsIdentity) {
    const Index3& size = record.grid.size;
    std::string kind = fmt::format("{} of {} × {} × {} voxels", record.modality.empty() ? "A volume" : record.modality,
                                   size.x, size.y, size.z);
    if (!showsIdentity || record.isAnonymous()) return kind;
    const Path file = record.folder / record.files[0];
    try {
        Job job;
        if (!record.uid.empty() && extensionOf(file) != ".zip") {
            const DisplaySetPtr set = largestDisplaySet(scanPaths({file}, job));
            return joined({readableName(set->identity.patientName), set->identity.patientId, set->identity.studyDate,
                           set->studyDescription, set->description},
                          ", ");
        }
    } catch (const FileError&) {
        kind += ", no longer found";
    }
    return kind + " in " + printable(file.string());
}

}  // namespace

std::string RecoveryFile::describe(const Path& copy, bool showsIdentity) try {
    const StoredScene stored = readStoredScene(copy);
    Job job;
    const std::string work = WorkDone::in(stored.restoreWithoutData(job)).summary();
    return fmt::format("Study: {}.\nWork: {}.", studyTextOf(stored.sources()[0], showsIdentity),
                       work.empty() ? "windows, transfer functions or layers" : work);
} catch (const FileError& error) {
    return "The copy cannot be read: " + error.cause() + ".";
}

std::vector<Path> RecoveryFile::neededFiles() {
    std::vector<Path> files;
    for (const Path& copy : filesEndingIn(folder(), kSceneExtension)) {
        try {
            const StoredScene stored = readStoredScene(copy);
            for (const SourceRecord& record : stored.sources()) {
                if (!record.isAnonymous()) files.push_back(record.folder / record.files[0]);
            }
        } catch (const FileError&) {
            continue;  // Its window has just closed, or it is beyond recovery.
        }
    }
    return files;
}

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
        lock_.emplace(lockPathOf(path_), PathLock::Kind::SoleOfNewFile);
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
        if (PathLock(lockPathOf(copy), PathLock::Kind::SoleOfNewFile).isHeld()) found.insert(found.begin(), copy);
    }
    return found;
}

void RecoveryFile::removeOrphan(const Path& orphan) {
    std::error_code ignored;
    std::filesystem::remove(orphan, ignored);
    std::filesystem::remove(lockPathOf(orphan), ignored);
}

}  // namespace trivox
