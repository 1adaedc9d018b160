#include "workflows/scenes.h"

#include <fmt/format.h>

#include "core/files.h"
#include "core/text.h"
#include "io/dicom/objects/presented_views.h"
#include "io/phantom.h"
#include "io/scenes/absent.h"
#include "io/scenes/png_scene.h"
#include "io/source_guard.h"
#include "scene/model/document.h"
#include "scene/model/series.h"
#include "study/objects.h"
#include "workflows/documents/documents.h"
#include "workflows/layer_set.h"
#include "workflows/maps.h"
#include "workflows/open.h"
#include "workflows/scene_upgrade.h"
#include "workflows/segment_files.h"

namespace trivox {
namespace {

struct Found {
    DisplaySetPtr displaySet;
    int frame = 0;
    LoadedFrame loaded;
    bool isUnchanged = false;
    std::optional<Layer> standIn = {};
};

class SourceFinder {
public:
    SourceFinder(const Path& scene, const StoredScene& stored, const std::vector<Path>& places,
                 const std::vector<DisplaySetPtr>& known, const VolumeStore& store, Job& job)
        : scene_(scene),
          version_(stored.version()),
          folder_(std::filesystem::absolute(scene).parent_path()),
          places_(places),
          known_(known),
          store_(store),
          job_(job) {
        for (const SourceRecord& record : stored.sources()) wantedUids_.insert(record.uid);
    }

    /// With `prefersKnown`, a known series of that name is taken even if it has changed.
    Found find(const SourceRecord& record, bool prefersKnown) {
        best_ = {};
        const auto named = std::ranges::find(known_, record.uid, &DisplaySet::uid);
        if (prefersKnown && named != known_.end()) return frameFor(record, *named);
        if (!record.isAnonymous() && isPhantomPath(record.files[0])) {
            tryAll(record, seriesIn(record.files), true);
            if (best_.displaySet) return best_;
        }
        std::vector<Path> folders{folder_ / record.folderFromScene, record.folder, folder_ / record.folder.filename(),
                                  folder_};
        folders.insert(folders.end(), places_.begin(), places_.end());
        for (const Path& folder : folders) {
            if (!record.isAnonymous() && tryListedFiles(record, folder)) return best_;
        }
        if (tryAll(record, known_, false)) return best_;
        std::vector<Path> places = places_;
        if (!best_.displaySet && !record.isAnonymous())
            places.insert(places.end(), folders.begin(), folders.begin() + 2);
        places.push_back(folder_);
        for (const Path& place : places) {
            if (best_.displaySet && place == folder_) break;
            if (tryAll(record, record.raw ? rawAt(record, place) : seriesIn({place}), false)) break;
        }
        if (!best_.displaySet) fail(record);
        return best_;
    }

private:
    const std::vector<DisplaySetPtr>& seriesIn(const std::vector<Path>& paths) {
        const auto [entry, isNew] = scans_.try_emplace(paths);
        try {
            if (!isNew) return entry->second;
            const Catalogue catalogue = listPaths(paths, job_);
            entry->second = catalogue.displaySets;
            for (const DisplaySetPtr& object : catalogue.objects) {
                if (isDocument(*object) && wantedUids_.contains(object->uid))
                    entry->second.push_back(openDocument(*object));
            }
        } catch (const FileError&) {
            entry->second.clear();
        }
        return entry->second;
    }

    static std::vector<DisplaySetPtr> rawAt(const SourceRecord& record, const Path& file) try {
        return {completed(readRaw(file, *record.raw))};
    } catch (const FileError&) {
        return {};
    }

    bool tryListedFiles(const SourceRecord& record, const Path& folder) {
        std::vector<Path> files;
        for (const Path& file : record.files) {
            if (std::error_code ignored; std::filesystem::is_regular_file(folder / file, ignored))
                files.push_back((folder / file).lexically_normal());
        }
        // Files that are gone may only have been renamed, which a look at their whole folder shows.
        if (files.size() != record.files.size()) return false;
        return tryAll(record, record.raw ? rawAt(record, files[0]) : seriesIn(files), true);
    }

    /// Returns whether one of them is the very series. Failing that, it keeps the first that was it once.
    bool tryAll(const SourceRecord& record, const std::vector<DisplaySetPtr>& candidates, bool areListed) {
        for (const DisplaySetPtr& candidate : candidates) {
            const DisplaySetPtr displaySet = asRecorded(record, candidate);
            if (!displaySet) continue;
            const bool isNamed = !record.uid.empty() ? displaySet->uid == record.uid
                                                     : areListed && (candidates.size() == 1 ||
                                                                     displaySet->source.filename() == record.firstFile);
            // A slab of an angled stack may have been a volume by itself.
            if (version_ == 1 && tryAll(record, slabsOf(*displaySet), false)) return true;
            const bool mayFit = record.hasGridOf(*displaySet) || displaySet->isAngledStack() ||
                                (version_ == 1 && areListed && hasMoved(record, *displaySet));
            if ((!isNamed && (displaySet->modality != record.modality || !mayFit)) || displaySet == best_.displaySet)
                continue;
            const Found found = frameFor(record, displaySet);
            const bool wasIt = isNamed || (areListed && candidates.size() == 1);
            if (found.isUnchanged || (wasIt && !best_.displaySet)) best_ = found;
            if (found.isUnchanged) return true;
        }
        return false;
    }

    /// For the record of a map, that of the candidate. Null when it cannot be what the record stands for.
    DisplaySetPtr asRecorded(const SourceRecord& record, const DisplaySetPtr& candidate) const {
        if (record.map == candidate->map) return candidate;
        return record.map && mapObstacleOf(*candidate, *record.map).empty() ? mapOf(candidate, *record.map, store_)
                                                                            : nullptr;
    }

    static std::vector<DisplaySetPtr> slabsOf(const DisplaySet& stack) {
        std::vector<DisplaySetPtr> slabs;
        slabs.reserve(stack.slabs.size());
        for (const DisplaySetPtr& slab : stack.slabs) slabs.push_back(completed(*slab));
        return slabs;
    }

    Found frameFor(const SourceRecord& record, const DisplaySetPtr& displaySet) const {
        const auto tried = [&](int frame) {
            Found found{displaySet, frame, store_.load(displaySet, frame, job_)};
            found.isUnchanged = record.matches(*found.loaded.volume);
            return found;
        };
        Found found = tried(std::min(record.frame, displaySet->frameCount - 1));
        // Version 1 went by instance numbers where attributes now give the order.
        const bool mayBeElsewhere = version_ == 1 && displaySet->sourcesOf && record.hasGridOf(*displaySet);
        for (int frame = 0; frame < displaySet->frameCount && mayBeElsewhere && !found.isUnchanged; ++frame) {
            if (Found other = tried(frame); other.isUnchanged) return other;
        }
        return found;
    }

    [[noreturn]] void fail(const SourceRecord& record) const {
        const Index3& size = record.grid.size;
        const std::string what =
            fmt::format("its {} of {} × {} × {} voxels", record.modality.empty() ? "volume" : record.modality, size.x,
                        size.y, size.z);
        const Path was = record.files.size() == 1 ? record.folder / record.files[0] : record.folder;
        throw MissingData(scene_,
                          record.isAnonymous() ? what + " was not found, and a picture names no paths"
                                               : what + " is no longer at " + printable(was.string()),
                          "Say where the data are, or put them beside it.");
    }

    Path scene_;
    int version_;
    Path folder_;
    const std::vector<Path>& places_;
    const std::vector<DisplaySetPtr>& known_;
    const VolumeStore& store_;
    Job& job_;
    std::map<std::vector<Path>, std::vector<DisplaySetPtr>> scans_;
    std::set<std::string> wantedUids_;
    Found best_;
};

/// Reads each of a scene's presentation states once.
class StateFinder {
public:
    StateFinder(OpenedScene& opened, Job& job) : opened_(opened), job_(job) {}

    PresentationStatePtr operator()(const StateRecord& record, const DisplaySetPtr& displaySet) {
        const auto [entry, isNew] = states_.try_emplace({record.uid, displaySet});
        if (!isNew) return entry->second;
        for (const Path& place : record.placesFor(*displaySet)) {
            entry->second = stateAt(place, record.uid, displaySet);
            if (entry->second) return entry->second;
        }
        opened_.warnings.push_back(printable(record.file.string()) +
                                   " is missing, so its marks and shutters are not shown.");
        return nullptr;
    }

private:
    PresentationStatePtr stateAt(const Path& place, const std::string& uid, const DisplaySetPtr& displaySet) const try {
        const std::vector<DisplaySetPtr> objects = listPaths({place}, job_).objects;
        const auto object = std::ranges::find(objects, uid, &DisplaySet::uid);
        return object != objects.end() ? dicom::presentationFor(*object, displaySet, job_) : nullptr;
    } catch (const FileError&) {
        return nullptr;
    }

    OpenedScene& opened_;
    Job& job_;
    std::map<std::pair<std::string, DisplaySetPtr>, PresentationStatePtr> states_;
};

}  // namespace

bool holdsScene(const Path& path) try {
    return extensionOf(path) == kSceneExtension || embeddedSceneOf(path).has_value();
} catch (const FileError&) {
    return true;  // Opening it says what is wrong.
}

void refuseToOverwriteSources(const Path& path, const Scene& scene) {
    for (const LoadedSeries& layer : scene.series) refuseToOverwrite(path, *layer.displaySet);
}

void saveScene(const Path& path, const Scene& scene, const ScreenshotOptions& picture) {
    refuseToOverwriteSources(path, scene);
    writeWholeFile(path, sceneText(scene, path.parent_path(), picture));
}

StoredScene readStoredScene(const Path& path) {
    const auto embedded = embeddedSceneOf(path);
    return {embedded ? *embedded : readWholeFile(path, kMaxSceneBytes), path};
}

OpenedScene openScene(const Path& path, const std::vector<Path>& places, const std::vector<DisplaySetPtr>& known,
                      const VolumeStore& store, Job& job, bool prefersKnown) {
    job.beginStage("Reading the scene", 0);
    const StoredScene stored = readStoredScene(path);
    OpenedScene opened{{}, stored.picture(), {}, {}};
    SourceFinder finder(path, stored, places, known, store, job);
    std::vector<Found> sources;
    for (const SourceRecord& record : stored.sources()) {
        Found& found = sources.emplace_back();
        try {
            found = finder.find(record, prefersKnown);
        } catch (const FileError& error) {
            if (sources.size() == 1) throw;
            found.standIn = standInFor(record, path);
            opened.warnings.push_back(
                fmt::format("{}: {}. The rest of the scene is open, and saving keeps what is missing.",
                            printable(error.path().string()), error.cause()));
            continue;
        }
        // Two sources may be copies of one file, and must stay two series.
        if (std::ranges::count(opened.displaySets, found.displaySet) > 0)
            found.displaySet = std::make_shared<const DisplaySet>(*found.displaySet);
        opened.displaySets.push_back(found.displaySet);
        opened.warnings.insert(opened.warnings.end(), found.loaded.warnings.begin(), found.loaded.warnings.end());
        if (found.displaySet->isIncomplete) opened.warnings.push_back(found.displaySet->warnings.at(0));
    }
    StateFinder states(opened, job);
    opened.scene = stored.restore(
        {[&](std::size_t index) {
             const Found& found = sources[index];
             if (found.standIn) return *found.standIn;
             return readingLayerOf(found.displaySet, found.frame, found.loaded);
         },
         [&](std::size_t index, int frame) {
             const DisplaySetPtr& displaySet = sources[index].displaySet;
             if (frame >= displaySet->frameCount)
                 throw FileError(displaySet->source,
                                 fmt::format("it no longer has the frame {} that was measured", frame + 1),
                                 "Restore the series as it was.");
             const LoadedFrame loaded =
                 frame == sources[index].frame ? sources[index].loaded : store.load(displaySet, frame, job);
             return HeldFrame{displaySet, frame, loaded.volume,
                              std::make_shared<const std::vector<SliceSource>>(loaded.slices)};
         },
         std::ref(states), [&](Scene& scene, const LabelFile& file) { takeLabelFile(scene, file, job); }},
        job);
    if (const std::size_t count = opened.scene.absent.annotations.size(); count > 0)
        opened.warnings.push_back("Not shown or listed, for lack of their series: " + counted(count, "measurement") +
                                  ".");
    for (std::size_t index = 0; index < sources.size(); ++index) {
        const Found& found = sources[index];
        if (found.isUnchanged || found.standIn) continue;
        bool isUpgraded = false;
        if (stored.version() == 1 && holdsSeries(opened.scene, found.displaySet))
            perform([&](Scene& s) { isUpgraded = upgradeFromVersion1(stored.sources()[index], found.displaySet, s); },
                    opened.scene);
        opened.warnings.push_back(
            printable(found.displaySet->source.string()) +
            (isUpgraded ? " is now read with another scale, orientation or value mapping. Marks stay on their "
                          "pixels, and their figures are worked out anew."
                        : " has changed since the scene was saved. Its figures are worked out anew; check that "
                          "marks and cuts still fit."));
    }
    return opened;
}

}  // namespace trivox
