#include "pacs/study_store.h"

#include <algorithm>

#include "core/files.h"
#include "io/dicom/data_set.h"
#include "io/dicom/header.h"
#include "io/scan.h"

namespace trivox::pacs {
namespace {

namespace fs = std::filesystem;

/// The one that was changed last comes first.
std::vector<Path> foldersIn(const Path& parent) {
    std::multimap<fs::file_time_type, Path, std::greater<>> sorted;
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(parent, ignored)) {
        if (entry.is_directory(ignored) && !entry.is_symlink(ignored))
            sorted.emplace(entry.last_write_time(ignored), entry.path());
    }
    std::vector<Path> folders;
    for (const auto& entry : sorted) folders.push_back(entry.second);
    return folders;
}

std::uint64_t bytesOf(const Path& studyFolder) {
    std::uint64_t bytes = 0;
    for (const Path& series : foldersIn(studyFolder)) {
        std::error_code error;
        for (const fs::directory_entry& entry : fs::directory_iterator(series, error)) {
            const std::uint64_t size = entry.file_size(error);
            bytes += error ? 0 : size;
        }
    }
    return bytes;
}

std::optional<DisplaySet> namesIn(const Path& seriesFolder) try {
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(seriesFolder, ignored)) {
        if (entry.path().extension() == ".dcm")
            return dicom::namesOf(dicom::Attributes(dicom::openFile(entry.path())->getDataset()));
    }
    return std::nullopt;
} catch (const FileError&) {
    return DisplaySet{};
}

}  // namespace

Path StudyStore::usualRoot() {
    return cacheFolder() / "studies";
}

Path StudyStore::folderHolding(const Path& file) const {
    const Path below = file.lexically_relative(root_);
    return below.empty() || *below.begin() == ".." ? Path() : root_ / *below.begin();
}

std::vector<StoredStudy> StudyStore::list(Job& job) const {
    std::vector<StoredStudy> studies;
    for (const Path& folder : foldersIn(root_)) {
        job.throwIfCancelled();
        const std::vector<Path> series = foldersIn(folder);
        std::optional<DisplaySet> names;
        for (auto next = series.begin(); !names && next != series.end(); ++next) names = namesIn(*next);
        if (names)
            studies.push_back({folder, names->identity, names->studyDescription, series.size(), bytesOf(folder),
                               isMarkedIncomplete(folder) || std::ranges::any_of(series, isMarkedIncomplete)});
    }
    return studies;
}

Room StudyStore::roomFor(const std::string& studyUid, std::uint64_t limitBytes, std::set<Path> kept) const {
    if (root_ == usualRoot()) privateCacheFolder("studies");
    kept.insert(folderOf(studyUid));
    markUsed(folderOf(studyUid));
    std::uint64_t usedBytes = 0;
    std::vector<std::pair<Path, std::uint64_t>> spare;
    for (const Path& folder : foldersIn(root_)) {
        const std::uint64_t bytes = bytesOf(folder);
        usedBytes += bytes;
        if (!kept.contains(folder)) spare.emplace_back(folder, bytes);
    }
    return [=, startedAt = fs::file_time_type::clock::now()](std::uint64_t bytes) mutable {
        for (; usedBytes + bytes > limitBytes && !spare.empty(); spare.pop_back()) {
            // One may have been opened since.
            std::error_code ignored;
            if (fs::last_write_time(spare.back().first, ignored) <= startedAt && remove(spare.back().first))
                usedBytes -= spare.back().second;
        }
        if (usedBytes + bytes > limitBytes) return false;
        usedBytes += bytes;
        return true;
    };
}

void StudyStore::markUsed(const Path& studyFolder) {
    std::error_code ignored;
    fs::last_write_time(studyFolder, fs::file_time_type::clock::now(), ignored);
}

bool StudyStore::remove(const Path& studyFolder) {
    const PathLock lock(studyFolder);
    const auto isInUse = [](const Path& folder) { return !PathLock(folder).isHeld(); };
    if (!lock.isHeld() || std::ranges::any_of(foldersIn(studyFolder), isInUse)) return false;
    // A series that is half removed would look complete, so it leaves the store whole.
    std::error_code ignored;
    const Path bin = studyFolder.parent_path().string() + "-removed";
    fs::remove_all(bin, ignored);
    fs::rename(studyFolder, bin, ignored);
    fs::remove_all(bin, ignored);
    return !fs::exists(studyFolder, ignored);
}

}  // namespace trivox::pacs
