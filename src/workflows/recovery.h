#pragma once

#include <mutex>

#include "core/path_lock.h"
#include "io/scenes/scene_file.h"

namespace trivox {

/// The automatic copy of one window's work, readable by its owner alone. A copy whose window has gone without
/// discarding it is an orphan. May be used from any thread.
class RecoveryFile {
public:
    /// Does nothing once the job is cancelled. Throws FileError.
    void save(const Scene& scene, const Job& job);
    void discard();

    static Path folder();
    /// The newest first.
    static std::vector<Path> orphans();
    static void removeOrphan(const Path& orphan);
    /// Whose study a copy is of, and what work it holds, in sentences. It reads one file of the study.
    static std::string describe(const Path& copy, bool showsIdentity);
    /// One file of each series that any copy needs.
    static std::vector<Path> neededFiles();

private:
    std::mutex mutex_;
    Path path_;
    std::optional<PathLock> lock_;
};

}  // namespace trivox
