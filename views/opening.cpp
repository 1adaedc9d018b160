#include "views/opening.h"

#include <algorithm>

#include "core/files.h"
#include "core/text.h"
#include "io/mesh_file.h"
#include "io/phantom.h"
#include "io/presets/exchange.h"
#include "scene/defaults.h"
#include "scene/layout.h"
#include "scene/volume_views.h"
#include "views/preset_files.h"
#include "views/shader_files.h"
#include "workflows/open.h"

namespace trivox::views {
namespace {

using Completion = BackgroundTasks::Completion;

/// The banner has room for a few lines; the load report has all.
std::string noticeOf(std::vector<std::string> lines) {
    constexpr std::size_t kMostLines = 4;
    if (lines.size() > kMostLines) {
        lines[kMostLines - 1] = "File > Load report has more.";
        lines.resize(kMostLines);
    }
    std::string text;
    for (const std::string& line : lines) text += (text.empty() ? "" : "\n") + line;
    return text;
}

/// Loads a series. The completion shows it.
Completion prepare(Workstation& workstation, const FrameCache& cache, const SeriesPtr& series,
                   std::optional<std::size_t> view, std::vector<std::string> lines, Job& job) {
    const LoadedFrame loaded = cache.load(*series, 0, job);
    job.beginStage("Preparing", 0);
    lines.insert(lines.end(), loaded.warnings.begin(), loaded.warnings.end());
    lines.insert(lines.end(), series->warnings.begin(), series->warnings.end());
    return [&workstation, view, lines, warnings = loaded.warnings, layer = layerOf(series, 0, loaded)]() mutable {
        workstation.interactor.cancel();
        workstation.transferEditor.cancel();
        const Scene& before = workstation.document.scene();
        Scene scene = before;
        if (view && *view < before.views.size() &&
            (isExtraView(before, *view) || canShareScene(*before.layerOf(0).series, *layer.series))) {
            showInView(scene, *view, layer);
        } else {
            if (view) lines.emplace_back("This series has its own frame of reference, so it fills all views.");
            scene = sceneOf(layer);
            scene.display = before.display;
            if (!before.isEmpty() && before.layout != Layout::Single && before.layout != Layout::Volumes &&
                scene.layout != Layout::Single)
                chooseLayout(scene, before.layout);
        }
        if (!before.isEmpty() || !lines.empty())
            workstation.notify(lines.empty() ? Notice::Kind::None : Notice::Kind::Warning, noticeOf(lines));
        workstation.loadWarnings = warnings;
        workstation.document.replace(scene);
    };
}

Completion prepareScan(Workstation& workstation, const FrameCache& cache, Scan found, Job& job) {
    const auto scan = std::make_shared<const Scan>(std::move(found));
    std::vector<std::string> lines;
    if (const auto faults = std::ranges::count_if(scan->skipped, &SkippedFile::isFault); faults > 0) {
        lines.push_back(counted(faults, "file") + " could not be read; File > Load report says why.");
    }
    Completion show;
    try {
        show = prepare(workstation, cache, largestSeries(*scan), std::nullopt, lines, job);
    } catch (const FileError& error) {
        // The other series can still be chosen from the list.
        if (scan->series.size() == 1) throw;
        show = [&workstation, message = std::string(error.what())] {
            workstation.notify(Notice::Kind::Error, message);
        };
    }
    return [&workstation, scan, show] {
        workstation.scan = scan;
        show();
    };
}

void rememberPaths(Workstation& workstation, const std::vector<Path>& paths) {
    if (isPhantomPath(paths[0])) return;
    std::error_code ignored;
    const Path path = std::filesystem::absolute(paths[0], ignored).lexically_normal();
    workstation.changeSettings(
        [&](Settings& settings) { settings.addRecent(paths.size() == 1 ? path : path.parent_path()); });
}

bool hasRawName(const Path& path) {
    const std::string extension = extensionOf(path);
    return extension == ".raw" || extension == ".bin" || extension == ".dat" || extension == ".vol" ||
           extension == ".img";
}

/// Among a study's files, JSON and XML are sidecars and no presets.
bool isAddition(const Path& path, bool isAlone) {
    const bool mayBeSidecar =
        extensionOf(path) == ".xml" ||
        (extensionOf(path) == ".json" && extensionOf(path.stem()) != ".tf" && extensionOf(path.stem()) != ".vp");
    std::error_code ignored;
    return !std::filesystem::is_directory(path, ignored) &&
           (isMeshFileName(path) || isShaderFileName(path) || (isPresetFileName(path) && (isAlone || !mayBeSidecar)));
}

void addToScene(Workstation& workstation, const std::vector<Path>& paths) {
    for (const Path& path : paths) {
        workstation.attempt([&] {
            if (workstation.document.scene().isEmpty())
                throw FileError(path, "this kind of file needs a volume", "Open one first.");
            if (isShaderFileName(path)) return chooseShader(workstation, readShader(path));
            isMeshFileName(path) ? loadSurface(workstation, path) : loadPreset(workstation, path);
        });
    }
}

}  // namespace

void addSurfaceSoon(Workstation& workstation, const std::function<NewSurface(Job&)>& make) {
    workstation.tasks.start(
        "", [&workstation, make, series = workstation.document.scene().volumeLayer().series](Job& job) {
            return [&workstation, series, made = make(job)] {
                Layer layer = workstation.document.scene().volumeLayer();
                if (layer.series != series) return;
                if (!made.warnings.empty()) workstation.notify(Notice::Kind::Warning, noticeOf(made.warnings));
                workstation.attempt([&] { addSurface(layer, made.surface); });
                workstation.document.apply("Add surface", [&](Scene& scene) { scene.volumeLayer() = layer; });
            };
        });
}

void loadSurface(Workstation& workstation, const Path& path) {
    addSurfaceSoon(workstation, [path, grid = workstation.document.scene().volumeLayer().grid()](Job& job) {
        return importSurface(path, grid, job);
    });
}

void openBeside(Workstation& workstation, const std::vector<Path>& paths) {
    if (paths.empty()) return;
    workstation.tasks.start("open", [&workstation, paths, cache = workstation.frameCache()](Job& job) {
        const SeriesPtr series = largestSeries(scanPaths(paths, job));
        const LoadedFrame loaded = cache.load(*series, 0, job);
        std::vector<std::string> lines = loaded.warnings;
        lines.insert(lines.end(), series->warnings.begin(), series->warnings.end());
        return [&workstation, lines, layer = layerOf(series, 0, loaded)] {
            if (!lines.empty()) workstation.notify(Notice::Kind::Warning, noticeOf(lines));
            workstation.document.apply("Add a 3D view", [&](Scene& scene) { addVolumeView(scene, layer); });
        };
    });
}

void openPaths(Workstation& workstation, const std::vector<Path>& given) {
    std::vector<Path> paths;
    std::vector<Path> additions;
    for (const Path& path : given) (isAddition(path, given.size() == 1) ? additions : paths).push_back(path);
    if (paths.empty()) return addToScene(workstation, additions);
    workstation.tasks.start(
        "open", [&workstation, paths, additions, cache = workstation.frameCache()](Job& job) -> Completion {
            // The listing lives only as long as this work, so a failed or cancelled scan leaves the old list in place.
            std::shared_ptr<const Scan> partial;
            const auto showPartial = [&](Scan scan) {
                partial = std::make_shared<const Scan>(std::move(scan));
                workstation.showPartialScan(partial);
            };
            try {
                return [&workstation, paths, additions,
                        show = prepareScan(workstation, cache, scanPaths(paths, job, showPartial), job)] {
                    show();
                    rememberPaths(workstation, paths);
                    addToScene(workstation, additions);
                };
            } catch (const UnknownFormat& error) {
                if (!hasRawName(error.path())) throw;
                return [&workstation, path = error.path()] {
                    workstation.attempt([&] { askAboutRawFile(workstation, path); });
                };
            }
        });
}

void openSeries(Workstation& workstation, const SeriesPtr& series, std::optional<std::size_t> view) {
    workstation.tasks.start("open", [&workstation, series, view, cache = workstation.frameCache()](Job& job) {
        return prepare(workstation, cache, series, view, {}, job);
    });
}

void openRaw(Workstation& workstation, const Path& path, const RawLayout& layout) {
    workstation.tasks.start("open", [&workstation, path, layout](Job& job) {
        return prepareScan(workstation, FrameCache(0), {{completed(readRaw(path, layout))}, {}}, job);
    });
}

}  // namespace trivox::views
