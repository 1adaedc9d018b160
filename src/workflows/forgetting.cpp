#include "workflows/forgetting.h"

#include <algorithm>

#include "core/files.h"
#include "io/scenes/scene_file.h"
#include "pacs/study_store.h"
#include "workflows/frame_cache.h"
#include "workflows/recovery.h"
#include "workflows/scenes.h"
#include "workflows/settings.h"

namespace trivox {
namespace {

bool usesAnyOf(const Path& scene, const std::set<std::string>& seriesUids) try {
    const StoredScene stored = readStoredScene(scene);
    return std::ranges::any_of(stored.sources(), [&](const SourceRecord& source) {
        return seriesUids.contains(source.uid.substr(0, source.uid.find('#')));
    });
} catch (const FileError&) {
    return false;
}

/// Whether one is the other, or lies in it.
bool areOnOneBranch(const Path& a, const Path& b) {
    const auto [inA, inB] = std::ranges::mismatch(a, b);
    return inA == a.end() || inB == b.end() || inA->empty();
}

}  // namespace

std::vector<library::ListedStudy> studiesOfPatient(const library::StudyList& list, const std::string& key) {
    const library::ListedStudy study = list.recordOf(key).study;
    std::vector<library::ListedStudy> studies = list.timelineOf(study.identity);
    if (std::ranges::count(studies, study) == 0) studies.push_back(study);
    return studies;
}

void forgetPatient(const library::StudyList& list, const std::string& key, const Path& settingsFile) {
    const pacs::StudyStore store;
    std::vector<std::string> keys;
    std::vector<Path> places;
    std::set<std::string> seriesUids;
    for (const library::ListedStudy& study : studiesOfPatient(list, key)) {
        const library::StudyRecord record = list.recordOf(keys.emplace_back(study.key));
        for (const auto* own : {&record.places, &record.trees}) places.insert(places.end(), own->begin(), own->end());
        for (const library::StudyRecord::Series& series : record.series) seriesUids.insert(series.uid);
    }
    Job job;
    const Identity patient = list.recordOf(key).study.identity;
    for (const pacs::StoredStudy& stored : store.list(job)) {
        const bool isTheirs =
            matchPatients(stored.identity, patient) == PatientMatch::Same ||
            std::ranges::any_of(places, [&](const Path& place) { return store.folderHolding(place) == stored.folder; });
        if (isTheirs && !pacs::StudyStore::remove(stored.folder))
            throw FileError(stored.folder, "a retrieved study of the patient is in use",
                            "Close it in all windows, and try again.");
    }
    for (const Path& copy : RecoveryFile::orphans()) {
        if (usesAnyOf(copy, seriesUids)) RecoveryFile::removeOrphan(copy);
    }
    // Its entries do not say whose they are.
    FrameCache::clear();
    Settings settings = readSettings(settingsFile);
    const auto leadsToThem = [&](const Path& recent) {
        return std::ranges::any_of(places, [&](const Path& place) { return areOnOneBranch(recent, place); }) ||
               (extensionOf(recent) == kSceneExtension && usesAnyOf(recent, seriesUids));
    };
    if (std::erase_if(settings.recentPaths, leadsToThem) > 0) writeSettings(settingsFile, settings);
    list.remove(keys);
}

}  // namespace trivox
