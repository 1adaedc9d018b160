#include "library/study_list.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <optional>
#include <thread>

#include "core/crypto.h"
#include "core/files.h"
#include "core/path_lock.h"
#include "core/system.h"
#include "core/text.h"
#include "io/scan.h"
#include "io/scenes/scene_file.h"
#include "library/index.h"

namespace trivox::library {
namespace {

namespace fs = std::filesystem;

constexpr const char* kIndexName = "index.sqlite";

void waitForLock(const Path& folder, std::optional<PathLock>& lock) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60);
    while (!lock.emplace(folder).isHeld()) {
        if (std::chrono::steady_clock::now() > deadline)
            throw FileError(folder, "another Trivox has kept the study list busy for a minute",
                            "Try again, or close that one.");
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
}

std::string workPrefixOf(const DisplaySet& displaySet) {
    return "work-" + hexDigestOf(displaySet.uid, 16);
}

/// Each folder with its loose files, and each archive by itself.
void collectPlaces(const Path& folder, int depth, Job& job, std::map<Path, std::vector<Path>>& places) {
    job.throwIfCancelled();
    places[folder] = looseFilesIn(folder);
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
        std::error_code ignored;
        if (entry->path().filename().string().starts_with('.')) continue;
        if (extensionOf(entry->path()) == ".zip" && entry->is_regular_file(ignored))
            places[entry->path()] = {entry->path()};
        if (entry->is_directory(ignored) && !entry->is_symlink(ignored) && depth < kMaxFolderDepth)
            collectPlaces(entry->path(), depth + 1, job, places);
    }
}

auto contentOf(const StudyRecord& record) {
    const ListedStudy& study = record.study;
    return std::tuple(record.places, record.trees, study.seriesCount, study.imageCount, study.description,
                      study.accession, study.identity.birthDate);
}

}  // namespace

Path StudyList::usualFolder() {
    return dataFolder() / "library";
}

Path StudyList::folderOf(const std::string& key) const {
    if (key.size() != 32 || key.find_first_not_of("0123456789abcdef") != std::string::npos)
        throw FileError(key, "it is not the key of a study", "List them with trivox-cli studies find.");
    return folder_ / "studies" / key;
}

void StudyList::query(const std::function<void(const Index&)>& read) const {
    if (std::error_code ignored; !fs::exists(folder_, ignored)) return;
    try {
        read(Index(folder_ / kIndexName, false));
    } catch (const DamagedIndex&) {
        change([&](Index& index) { read(index); });
    }
}

void StudyList::change(const std::function<void(Index&)>& write) const {
    std::error_code ignored;
    fs::permissions(madeFolder(folder_), fs::perms::owner_all, ignored);
    std::optional<PathLock> lock;
    waitForLock(folder_, lock);
    try {
        Index index(folder_ / kIndexName, false);
        index.inTransaction([&] { write(index); });
    } catch (const DamagedIndex&) {
        Index index(folder_ / kIndexName, true);
        Job job;
        index.inTransaction([&] {
            follow(index, job);
            write(index);
        });
    }
}

bool StudyList::follow(Index& index, Job& job) const {
    std::map<std::string, std::string> indexed = index.stamps();
    bool hasChanged = false;
    std::error_code error;
    for (fs::directory_iterator entry(folder_ / "studies", error), end; !error && entry != end;
         entry.increment(error)) {
        job.throwIfCancelled();
        const Path file = entry->path() / "study.json";
        const std::string stamp = stampOf(file);
        const auto known = indexed.extract(entry->path().filename().string());
        if (known && known.mapped() == stamp) continue;
        if (const auto record = StudyRecord::read(file)) {
            index.put(record->study, stamp);
            hasChanged = true;
        }
    }
    for (const auto& [key, stamp] : indexed) index.remove(key);
    fs::remove_all(folder_ / "removed", error);
    return hasChanged || !indexed.empty();
}

bool StudyList::reconcile(Job& job) const {
    bool hasChanged = false;
    if (std::error_code ignored; !fs::exists(folder_, ignored)) return false;
    query([](const Index& index) { index.check(); });
    change([&](Index& index) { hasChanged = follow(index, job); });
    return hasChanged;
}

void StudyList::store(const StudyRecord& record, Index& index) const {
    const Path file = recordFileOf(record.study.key);
    madeFolder(file.parent_path());
    record.write(file);
    index.put(record.study, stampOf(file));
}

bool StudyList::add(const Catalogue& catalogue) const {
    bool hasChanged = false;
    // One by one, so that a large archive does not keep others waiting.
    for (const StudyRecord& found : StudyRecord::allOf(catalogue)) {
        change([&](Index& index) {
            const Path file = recordFileOf(found.study.key);
            const std::optional<StudyRecord> known = StudyRecord::read(file);
            StudyRecord record = known.value_or(found);
            record.merge(found);
            if (known && contentOf(*known) == contentOf(record)) return index.put(record.study, stampOf(file));
            store(record, index);
            hasChanged = true;
        });
    }
    return hasChanged;
}

void StudyList::markRead(const std::vector<std::string>& keys, bool isRead) const {
    change([&](Index& index) {
        for (const std::string& key : keys) {
            std::optional<StudyRecord> record = StudyRecord::read(recordFileOf(key));
            if (!record) continue;
            record->study.isRead = isRead;
            store(*record, index);
        }
    });
}

void StudyList::remove(const std::vector<std::string>& keys) const {
    change([&](Index& index) {
        // A study leaves whole. What a kill leaves in there goes when the list is next reconciled.
        const Path bin = madeFolder(folder_ / "removed");
        std::error_code error;
        for (const std::string& key : keys) {
            if (fs::exists(folderOf(key), error)) moveFile(folderOf(key), bin / randomToken());
            index.remove(key);
        }
        if (fs::remove_all(bin, error); error)
            throw FileError(bin, "it cannot be removed", "Check its permissions, and delete it.");
    });
}

bool StudyList::watch(const Path& folder, Job& job) const {
    std::map<Path, std::vector<Path>> places;
    job.beginStage("Finding files", 0);
    collectPlaces(folder, 0, job, places);
    std::map<std::string, std::string> seen;
    query([&](const Index& index) { seen = index.seenFolders(); });
    bool hasChanged = false;
    for (const auto& [place, files] : places) {
        job.throwIfCancelled();
        std::string stamps;
        for (const Path& file : files) stamps += stampOf(file);
        // Paths may name patients, who may be removed.
        const std::string name = hexDigestOf(place.string(), 32);
        const std::string content = hexDigestOf(stamps, 32);
        if (files.empty() || seen[name] == content) continue;
        Catalogue catalogue;
        try {
            catalogue = listPaths(files, job);
        } catch (const FileError&) {
            catalogue = {};  // It holds no study.
        }
        hasChanged = add(catalogue) || hasChanged;
        change([&](Index& index) { index.putSeenFolder(name, content); });
    }
    return hasChanged;
}

std::vector<ListedStudy> StudyList::find(const pacs::Query& wanted, bool areOnlyDue, std::size_t most) const {
    if (const std::string fault = wanted.fault(); !fault.empty())
        throw FileError("The search", "it cannot be made", fault);
    std::vector<ListedStudy> found;
    query([&](const Index& index) { found = index.find(wanted, areOnlyDue, most); });
    return found;
}

std::vector<ListedStudy> StudyList::timelineOf(const Identity& patient) const {
    std::vector<ListedStudy> found;
    if (!patient.patientId.empty()) query([&](const Index& index) { found = index.withPatientId(patient.patientId); });
    std::erase_if(
        found, [&](const ListedStudy& study) { return matchPatients(study.identity, patient) != PatientMatch::Same; });
    return found;
}

StudyRecord StudyList::recordOf(const std::string& key) const {
    const std::optional<StudyRecord> record = StudyRecord::read(recordFileOf(key));
    if (!record)
        throw FileError(recordFileOf(key), "the study has left the list, or its entry is damaged",
                        "Open its files again.");
    return *record;
}

Catalogue StudyList::catalogueOf(const std::string& key, Job& job) const {
    const StudyRecord record = recordOf(key);
    const std::vector<Path> paths = record.pathsToScan();
    Catalogue catalogue = paths.empty() ? Catalogue{} : listPaths(paths, job);
    std::erase_if(catalogue.displaySets, [&](const DisplaySetPtr& own) { return keyOf(*own) != key; });
    std::erase_if(catalogue.objects, [&](const DisplaySetPtr& own) {
        return own->studyUid != record.uid ||
               matchPatients(own->identity, record.study.identity) == PatientMatch::Different;
    });
    const std::vector<Path>& places = record.trees.empty() ? record.places : record.trees;
    const Path place = places.empty() ? recordFileOf(key) : places[0];
    if (catalogue.displaySets.empty() && catalogue.objects.empty())
        throw FileError(place, "the study is no longer there", "Open or retrieve it again; the work on it is kept.");
    const auto isGone = [&](const StudyRecord::Series& series) {
        return series.imageCount > 0 &&
               std::ranges::count(catalogue.displaySets, series.uid, &DisplaySet::seriesUid) == 0;
    };
    if (const auto count = std::ranges::count_if(record.series, isGone); count > 0)
        catalogue.skipped.push_back({place, fmt::format("{} of the study's series can no longer be found", count),
                                     "Open or retrieve them again."});
    return catalogue;
}

std::vector<Path> StudyList::workFilesOf(const DisplaySet& displaySet) const {
    std::vector<Path> files = filesEndingIn(workFolderOf(displaySet), kSceneExtension);
    std::erase_if(files, [prefix = workPrefixOf(displaySet)](const Path& file) {
        return !file.filename().string().starts_with(prefix);
    });
    return files;
}

std::vector<Path> StudyList::keepWork(const DisplaySet& displaySet, const std::string& sceneText,
                                      const std::vector<Path>& superseded) const {
    std::vector<Path> kept;
    std::error_code ignored;
    if (!sceneText.empty()) {
        // Another window may have removed the patient, who must then stay away.
        if (!fs::exists(workFolderOf(displaySet), ignored))
            throw FileError(folder_, "the study is not in the list", "Save the work as a scene.");
        const auto now = std::chrono::system_clock::now().time_since_epoch().count();
        kept.push_back(workFolderOf(displaySet) / fmt::format("{}-{}-{}{}", workPrefixOf(displaySet), now,
                                                              randomToken().substr(0, 8), kSceneExtension));
        writeWholeFile(kept[0], sceneText, Access::OwnerOnly);
    }
    for (const Path& file : superseded) fs::remove(file, ignored);
    return kept;
}

}  // namespace trivox::library
