#include "workflows/scenes.h"

#include <fmt/format.h>

#include "core/files.h"
#include "core/text.h"
#include "io/phantom.h"
#include "io/scenes/png_scene.h"
#include "io/source_guard.h"
#include "workflows/hanging.h"
#include "workflows/open.h"

namespace trivox {
namespace {

struct Found {
    DisplaySetPtr displaySet;
    int frame = 0;
    LoadedFrame loaded;
    bool isUnchanged = false;
};

class SourceFinder {
public:
    SourceFinder(const Path& scene, const std::vector<Path>& places, const std::vector<DisplaySetPtr>& known,
                 const FrameCache& cache, Job& job)
        : scene_(scene),
          folder_(std::filesystem::absolute(scene).parent_path()),
          places_(places),
          known_(known),
          cache_(cache),
          job_(job) {}

    Found find(const SourceRecord& record) {
        best_ = {};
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
        if (!best_.displaySet && !record.isAnonymous()) places.insert(places.end(), folders.begin(), folders.begin() + 2);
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
            if (isNew) entry->second = scanPaths(paths, job_).displaySets;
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
        for (const DisplaySetPtr& displaySet : candidates) {
            const bool isNamed = !record.uid.empty() ? displaySet->uid == record.uid
                                                     : areListed && (candidates.size() == 1 ||
                                                                     displaySet->source.filename() == record.firstFile);
            if (!isNamed && (displaySet->modality != record.modality || !record.hasGridOf(*displaySet))) continue;
            if (displaySet == best_.displaySet) continue;
            Found found{displaySet, std::min(record.frame, displaySet->frameCount - 1), {}};
            found.loaded = cache_.load(*displaySet, found.frame, job_);
            found.isUnchanged = record.matches(*found.loaded.volume);
            if (found.isUnchanged || (isNamed && !best_.displaySet)) best_ = found;
            if (found.isUnchanged) return true;
        }
        return false;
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
    Path folder_;
    const std::vector<Path>& places_;
    const std::vector<DisplaySetPtr>& known_;
    const FrameCache& cache_;
    Job& job_;
    std::map<std::vector<Path>, std::vector<DisplaySetPtr>> scans_;
    Found best_;
};

}  // namespace

bool holdsScene(const Path& path) try {
    return extensionOf(path) == kSceneExtension || embeddedSceneOf(path).has_value();
} catch (const FileError&) {
    return true;  // Opening it says what is wrong.
}

void refuseToOverwriteSources(const Path& path, const Scene& scene) {
    for (const Layer& layer : scene.layers) refuseToOverwrite(path, *layer.displaySet);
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
                      const FrameCache& cache, Job& job) {
    job.beginStage("Reading the scene", 0);
    const StoredScene stored = readStoredScene(path);
    OpenedScene opened{{}, stored.picture(), {}, {}};
    SourceFinder finder(path, places, known, cache, job);
    std::vector<Found> sources;
    for (const SourceRecord& record : stored.sources()) {
        Found& found = sources.emplace_back(finder.find(record));
        // Two sources may be copies of one file, and must stay two series.
        if (std::ranges::count(opened.displaySets, found.displaySet) > 0)
            found.displaySet = std::make_shared<const DisplaySet>(*found.displaySet);
        opened.displaySets.push_back(found.displaySet);
        opened.warnings.insert(opened.warnings.end(), found.loaded.warnings.begin(), found.loaded.warnings.end());
        if (found.displaySet->isIncomplete) opened.warnings.push_back(found.displaySet->warnings.at(0));
        if (!found.isUnchanged)
            opened.warnings.push_back(
                fmt::format("{} has changed since the scene was saved. Its figures are worked out anew; check that "
                            "marks and cuts still fit.",
                            printable(found.displaySet->source.string())));
    }
    opened.scene = stored.restore(
        [&](std::size_t index, bool isLabelMap) {
            const Found& found = sources[index];
            return isLabelMap ? loadLabelLayer(found.displaySet, cache, job)
                              : layerOf(found.displaySet, found.frame, found.loaded);
        },
        job);
    return opened;
}

}  // namespace trivox
