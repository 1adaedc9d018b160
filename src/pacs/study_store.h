#pragma once

#include <set>
#include <vector>

#include "pacs/series_folder.h"
#include "study/display_set.h"

namespace trivox::pacs {

struct StoredStudy {
    Path folder;
    Identity identity;
    std::string description;
    std::size_t seriesCount = 0;
    std::uint64_t bytes = 0;
    bool isIncomplete = false;  ///< One of its series is, or never came.
};

/// The studies that the window has retrieved, in a folder that only its owner can enter.
class StudyStore {
public:
    explicit StudyStore(Path root = usualRoot()) : root_(std::move(root)) {}
    static Path usualRoot();

    Path folderOf(const std::string& studyUid) const { return root_ / fileNameOf(studyUid); }
    /// The study's folder that holds a file; empty for a file from elsewhere.
    Path folderHolding(const Path& file) const;
    /// The one that was used last comes first.
    std::vector<StoredStudy> list(Job& job) const;

    /// For a retrieval. It keeps the store within `limitBytes` by removing the studies that were used longest ago, but
    /// for `kept` and those that `remove` spares. Throws FileError.
    Room roomFor(const std::string& studyUid, std::uint64_t limitBytes, std::set<Path> kept) const;
    static void markUsed(const Path& studyFolder);
    /// Returns false while the study is being retrieved, or anyone holds a shared lock on its folder.
    static bool remove(const Path& studyFolder);

private:
    Path root_;
};

}  // namespace trivox::pacs
