#pragma once

#include <functional>

#include "core/job.h"
#include "library/study_record.h"
#include "pacs/search.h"

namespace trivox::library {

class Index;

/// The studies that Trivox has met, and the work that was done on them, in a folder that only its owner can enter.
/// Each study has a folder there; the index only follows those. Any thread and any number of programs may use it at
/// once. It never writes to a study's own files. Everything throws FileError.
class StudyList {
public:
    static constexpr std::size_t kMostFound = 1000;

    explicit StudyList(Path folder = usualFolder()) : folder_(std::move(folder)) {}
    static Path usualFolder();

    /// Returns whether anything was new.
    bool add(const Catalogue& catalogue) const;
    void markRead(const std::vector<std::string>& keys, bool isRead) const;
    /// With their work.
    void remove(const std::vector<std::string>& keys) const;

    /// Makes the index agree with the studies' folders, as it may not after a kill. Returns whether it did not. Also
    /// throws Cancelled, like the next.
    bool reconcile(Job& job) const;
    /// Adds the studies below a folder, reading only the folders that have changed. Returns whether any had.
    bool watch(const Path& folder, Job& job) const;

    /// As `Index::find`.
    std::vector<ListedStudy> find(const pacs::Query& wanted, bool areOnlyDue = false,
                                  std::size_t most = kMostFound) const;
    /// The patient's studies, the newest first; none for a patient without an ID.
    std::vector<ListedStudy> timelineOf(const Identity& patient) const;

    StudyRecord recordOf(const std::string& key) const;
    /// Reads the study's headers, and nothing of other studies is in the result. Also throws Cancelled.
    Catalogue catalogueOf(const std::string& key, Job& job) const;

    /// The scenes that hold the work on a series. There are several when several programs have saved.
    std::vector<Path> workFilesOf(const DisplaySet& displaySet) const;
    Path workFolderOf(const DisplaySet& displaySet) const { return folderOf(keyOf(displaySet)); }
    /// Saves a scene under a new name, unless it is empty, and then removes those that it supersedes. So a kill, or
    /// another program's save, loses nothing. Returns the new file, if any.
    std::vector<Path> keepWork(const DisplaySet& displaySet, const std::string& sceneText,
                               const std::vector<Path>& superseded) const;

private:
    Path folderOf(const std::string& key) const;
    Path recordFileOf(const std::string& key) const { return folderOf(key) / "study.json"; }
    /// Both make a new index in place of one that is missing or damaged. Only one change runs at a time.
    void query(const std::function<void(const Index&)>& read) const;
    void change(const std::function<void(Index&)>& write) const;
    bool follow(Index& index, Job& job) const;
    void store(const StudyRecord& record, Index& index) const;

    Path folder_;
};

}  // namespace trivox::library
