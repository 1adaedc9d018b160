#pragma once

#include <functional>
#include <map>
#include <memory>

#include "library/study_record.h"
#include "pacs/search.h"

struct sqlite3;

namespace trivox::library {

/// The file is no index of this version, or SQLite finds it damaged.
class DamagedIndex : public FileError {
public:
    using FileError::FileError;
};

/// One connection to the SQLite file that makes the list quick to search. It holds nothing that cannot be found again.
/// Throws FileError.
class Index {
public:
    static constexpr int kVersion = 1;

    /// With `isNew`, in place of any file that is there.
    Index(Path file, bool isNew);

    void inTransaction(const std::function<void()>& change);
    /// `stamp` is that of the study's record.
    void put(const ListedStudy& study, const std::string& stamp);
    void remove(const std::string& key);
    /// By key.
    std::map<std::string, std::string> stamps() const;
    /// Reads every page.
    void check() const;

    /// The newest first. To be due, a study is unread, and from the last day on which its patient had one.
    std::vector<ListedStudy> find(const pacs::Query& query, bool areOnlyDue, std::size_t most) const;
    /// With that ID in any letter case, the newest first.
    std::vector<ListedStudy> withPatientId(const std::string& id) const;

    // What a watched folder held when it was last read. Both are digests.
    std::map<std::string, std::string> seenFolders() const;
    void putSeenFolder(const std::string& folder, const std::string& content);

private:
    using Row = std::vector<std::string>;

    void run(const std::string& sql, const Row& values = {}, const std::function<void(Row&)>& take = {}) const;
    std::vector<ListedStudy> studiesWhere(const std::string& condition, const Row& values, std::size_t most) const;
    std::map<std::string, std::string> pairsOf(const std::string& sql) const;
    void require(int status) const;

    Path file_;
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_;
};

}  // namespace trivox::library
