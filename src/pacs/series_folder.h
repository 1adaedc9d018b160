#pragma once

#include <atomic>
#include <mutex>
#include <set>

#include "core/path_lock.h"
#include "pacs/client.h"

namespace trivox::pacs {

/// The name of the folder or file for a UID. It is a digest, so that no server chooses a path.
std::string fileNameOf(const std::string& uid);

/// Makes room for a new object, and returns whether there is enough.
using Room = std::function<bool(std::uint64_t bytes)>;

/// The folder that one series is fetched into. It is marked as incomplete from `expect` until `markComplete`, and
/// locked against other retrievals. Throws FileError.
class SeriesFolder final : public Inbox {
public:
    /// Calls `onTaken` for each object that it takes.
    SeriesFolder(Path folder, std::string studyUid, std::string seriesUid, Room room,
                 std::function<void(bool isNew)> onTaken);
    ~SeriesFolder() override;
    SeriesFolder(const SeriesFolder&) = delete;
    SeriesFolder& operator=(const SeriesFolder&) = delete;

    /// Those that were there before count only once they are `trust`ed; others are replaced as they arrive.
    bool holds(const std::string& instanceUid) const { return held_.contains(instanceUid); }
    std::size_t count() const { return held_.size(); }
    void trust(const std::string& instanceUid) { held_.insert(instanceUid); }
    /// Without UIDs, any object of the series is taken.
    void expect(const std::vector<std::string>& instanceUids);
    void markComplete();

    bool wants(const std::string& instanceUid) override;
    Path newTemporaryPath() override;
    bool take(const Path& temporaryPath) override;

private:
    Path pathOf(const std::string& instanceUid) const { return folder_ / (fileNameOf(instanceUid) + ".dcm"); }
    void removeTemporaryFiles() const;

    Path folder_;
    std::string studyUid_, seriesUid_;
    Room room_;
    std::function<void(bool isNew)> onTaken_;
    PathLock lock_;
    std::set<std::string> expected_, held_;
    std::atomic<unsigned> serial_ = 0;
    std::mutex mutex_;
};

}  // namespace trivox::pacs
