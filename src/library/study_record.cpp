#include "library/study_record.h"

#include <algorithm>
#include <set>

#include "core/crypto.h"
#include "core/files.h"
#include "core/text.h"
#include "io/scan.h"
#include "io/scenes/fields.h"
#include "scene/hanging/traits.h"

namespace trivox::library {
namespace {

constexpr std::string_view kRecordFormat = "trivox-study";
constexpr int kRecordVersion = 1;

void describeRecord(Fields& fields, StudyRecord& record) {
    ListedStudy& study = record.study;
    fields.text("uid", record.uid);
    fields.require(!record.uid.empty(), "has no UID");
    fields.object("patient", [&](Fields& own) {
        own.text("name", study.identity.patientName);
        own.text("id", study.identity.patientId);
        own.text("issuer", study.identity.issuer);
        own.text("birth_date", study.identity.birthDate);
        own.text("sex", study.identity.sex);
    });
    fields.text("date", study.identity.studyDate);
    fields.text("time", study.time);
    fields.text("accession", study.accession);
    fields.text("description", study.description);
    fields.text("body_part", study.bodyPart);
    fields.flag("read", study.isRead);
    fields.list("series", record.series, kMaxFiles, [](Fields& own, StudyRecord::Series& series) {
        own.text("uid", series.uid);
        own.text("modality", series.modality);
        own.whole("images", series.imageCount, 0, 1e9);
    });
    fields.paths("places", record.places, kMaxFiles);
    fields.paths("trees", record.trees, kMaxFiles);
}

void sumUp(StudyRecord& record) {
    std::set<std::string> modalities;
    std::int64_t images = 0;
    for (const StudyRecord::Series& series : record.series) {
        modalities.insert(series.modality);
        images += series.imageCount;
    }
    ListedStudy& study = record.study;
    study.modalities.clear();
    for (const std::string& modality : modalities) study.modalities = joined({study.modalities, modality}, " ");
    study.seriesCount = static_cast<int>(record.series.size());
    study.imageCount = static_cast<int>(std::min<std::int64_t>(images, INT32_MAX));
}

Path absolutePathOf(const Path& path) {
    std::error_code ignored;
    const Path whole = std::filesystem::absolute(path.empty() ? "." : path, ignored).lexically_normal();
    return whole.has_filename() ? whole : whole.parent_path();
}

bool isWithin(const Path& path, const Path& folder) {
    return std::ranges::mismatch(folder, path).in1 == folder.end();
}

std::set<Path> placesOf(const DisplaySet& displaySet) {
    if (!displaySet.archive.empty()) return {absolutePathOf(displaySet.archive)};
    std::set<Path> folders{displaySet.source.parent_path()};
    for (const Path& file : displaySet.files) folders.insert(file.parent_path());
    std::set<Path> places;
    for (const Path& folder : folders) places.insert(absolutePathOf(folder));
    return places;
}

void addToRecord(const DisplaySet& displaySet, StudyRecord& record) {
    ListedStudy& study = record.study;
    if (record.uid.empty()) study.identity = displaySet.identity;
    addWhatIsMissing(study.identity, displaySet.identity);
    record.uid = displaySet.studyUid;
    const Acquisition& made = displaySet.acquisition;
    if (study.time.empty()) study.time = made.studyTime;
    if (study.accession.empty()) study.accession = made.accession;
    if (study.description.empty()) study.description = displaySet.studyDescription;
    if (study.bodyPart.empty() || study.bodyPart == kUnknownTrait) study.bodyPart = bodyPartNamedIn(made.bodyPart);
    if (study.bodyPart == kUnknownTrait) study.bodyPart = bodyPartNamedIn(study.description);
    auto series = std::ranges::find(record.series, displaySet.seriesUid, &StudyRecord::Series::uid);
    if (series == record.series.end()) series = record.series.insert(series, {displaySet.seriesUid});
    if (!displaySet.load) return;
    series->modality = displaySet.modality;
    series->imageCount += displaySet.geometry.size().z * displaySet.frameCount;
}

/// The folder that has all of a study's places, if it was searched whole and gave nothing else. Series that are
/// copied there later are then found too.
std::optional<Path> treeOf(const std::set<Path>& own, const std::map<Path, std::set<std::string>>& studiesAt,
                           const std::vector<Path>& searched) {
    Path tree = *own.begin();
    while (!isWithin(*own.rbegin(), tree)) tree = tree.parent_path();
    std::set<std::string> studies;
    for (auto place = studiesAt.lower_bound(tree);
         place != studiesAt.end() && isWithin(place->first, tree) && studies.size() < 2; ++place)
        studies.insert(place->second.begin(), place->second.end());
    const bool isSearched =
        std::ranges::any_of(searched, [&](const Path& folder) { return isWithin(tree, absolutePathOf(folder)); });
    return isSearched && studies.size() == 1 ? std::optional(tree) : std::nullopt;
}

}  // namespace

std::string keyOf(const DisplaySet& displaySet) {
    if (displaySet.studyUid.empty() || displaySet.isSynthetic) return "";
    const Identity patient = comparable(displaySet.identity);
    return hexDigestOf(
        displaySet.studyUid + "\n" + patient.patientId + "\n" + patient.patientName + "\n" + patient.studyDate, 32);
}

std::vector<Path> looseFilesIn(const Path& folder) {
    std::vector<Path> files;
    std::error_code error;
    for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
        const Path& path = entry->path();
        // A DICOMDIR would bring the folders below.
        const std::string name = lowerCase(path.filename().string());
        if (std::error_code ignored;
            entry->is_regular_file(ignored) && !name.starts_with('.') && !name.ends_with(".zip") && name != "dicomdir")
            files.push_back(path);
    }
    std::ranges::sort(files);
    return files;
}

std::vector<StudyRecord> StudyRecord::allOf(const Catalogue& catalogue) {
    std::map<std::string, StudyRecord> records;
    std::map<std::string, std::set<Path>> places;
    std::map<Path, std::set<std::string>> studiesAt;
    std::map<std::string, std::string> keysByUid;
    for (const auto* listed : {&catalogue.displaySets, &catalogue.objects}) {
        for (const DisplaySetPtr& displaySet : *listed) {
            std::string key = keyOf(*displaySet);
            if (key.empty()) continue;
            // Programs that write objects often give them their own day for the study's.
            const auto known = keysByUid.try_emplace(displaySet->studyUid, key).first;
            if (!displaySet->load && !records.contains(key) && records.contains(known->second) &&
                matchPatients(records[known->second].study.identity, displaySet->identity) != PatientMatch::Different)
                key = known->second;
            addToRecord(*displaySet, records[key]);
            for (const Path& place : placesOf(*displaySet)) {
                places[key].insert(place);
                studiesAt[place].insert(key);
            }
        }
    }
    std::vector<StudyRecord> all;
    for (auto& [key, record] : records) {
        record.study.key = key;
        const std::optional<Path> tree = treeOf(places[key], studiesAt, catalogue.folders);
        tree ? record.trees.push_back(*tree) : record.places.assign(places[key].begin(), places[key].end());
        sumUp(record);
        all.push_back(std::move(record));
    }
    return all;
}

void StudyRecord::merge(const StudyRecord& found) {
    const auto isCovered = [&](const Series& old) {
        const auto same = std::ranges::find(found.series, old.uid, &Series::uid);
        return same != found.series.end() && same->imageCount >= old.imageCount;
    };
    // A study that has moved, or a second copy of it, is read from where it was opened last.
    const auto isKnownPlace = [&](const Path& place) {
        return std::ranges::count(places, place) > 0 ||
               std::ranges::any_of(trees, [&](const Path& tree) { return isWithin(place, tree); });
    };
    if (std::ranges::all_of(series, isCovered) &&
        !(std::ranges::all_of(found.places, isKnownPlace) && std::ranges::all_of(found.trees, isKnownPlace))) {
        places.clear();
        trees.clear();
    }
    for (const Path& tree : found.trees) {
        if (std::ranges::none_of(trees, [&](const Path& old) { return isWithin(tree, old); })) trees.push_back(tree);
    }
    for (const Path& place : found.places) {
        if (!isKnownPlace(place)) places.push_back(place);
    }
    std::erase_if(series, isCovered);
    for (const Series& own : found.series) {
        if (std::ranges::count(series, own.uid, &Series::uid) == 0) series.push_back(own);
    }
    std::ranges::sort(series, {}, &Series::uid);
    addWhatIsMissing(study.identity, found.study.identity);
    for (const auto field :
         {&ListedStudy::time, &ListedStudy::accession, &ListedStudy::description, &ListedStudy::bodyPart}) {
        if ((study.*field).empty() || study.*field == kUnknownTrait) study.*field = found.study.*field;
    }
    sumUp(*this);
}

std::optional<StudyRecord> StudyRecord::read(const Path& file) try {
    StudyRecord record{{file.parent_path().filename().string()}};
    readFieldsFile(file, kRecordFormat, kRecordVersion, 64 << 20,
                   [&](Fields& fields) { describeRecord(fields, record); });
    sumUp(record);
    return record.uid.empty() ? std::nullopt : std::optional(record);
} catch (const FileError&) {
    return std::nullopt;
}

void StudyRecord::write(const Path& file) const {
    writeFieldsFile(file, kRecordFormat, kRecordVersion,
                    [written = *this](Fields& fields) mutable { describeRecord(fields, written); });
}

std::vector<Path> StudyRecord::pathsToScan() const {
    std::vector<Path> paths;
    std::error_code ignored;
    std::ranges::copy_if(trees, std::back_inserter(paths),
                         [&](const Path& tree) { return std::filesystem::exists(tree, ignored); });
    for (const Path& place : places) {
        std::ranges::copy(std::filesystem::is_regular_file(place, ignored) ? std::vector{place} : looseFilesIn(place),
                          std::back_inserter(paths));
    }
    return paths;
}

}  // namespace trivox::library
