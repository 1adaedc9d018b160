#pragma once

#include <mutex>

#include "io/scenes/scene_file.h"

namespace trivox {

/// The automatic copy of one window's work, readable by its owner alone. A copy whose window has gone without
/// discarding it is an orphan. May be used from any thread.
class RecoveryFile {
public:
    RecoveryFile() = default;
    /// Leaves the copy.
    ~RecoveryFile();
    RecoveryFile(const RecoveryFile&) = delete;
    RecoveryFile& operator=(const RecoveryFile&) = delete;

    /// Does nothing once the job is cancelled. Throws FileError.
    void save(const Scene& scene, const Job& job);
    void discard();

    static Path folder();
    /// The newest first.
    static std::vector<Path> orphans();
    static void removeOrphan(const Path& orphan);

private:
    std::mutex mutex_;
    Path path_;
    int lock_ = -1;
};

}  // namespace trivox
