#include "views/opening.h"

#include <algorithm>

#include "core/files.h"
#include "core/text.h"
#include "io/phantom.h"
#include "io/presets/preset_file.h"
#include "scene/defaults.h"
#include "scene/layout.h"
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
        if (view && std::ranges::all_of(before.layers, [&](const Layer& shown) {
                return shown.series == layer.series || canShareScene(*shown.series, *layer.series);
            })) {
            showInView(scene, *view, layer);
        } else {
            if (view) lines.emplace_back("This series has its own frame of reference, so it fills all views.");
            scene = sceneOf(layer);
            scene.display = before.display;
            if (!before.isEmpty() && before.layout != Layout::Single && scene.layout != Layout::Single)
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

}  // namespace

void loadPreset(Workstation& workstation, const Path& path) {
    const Preset preset = readPresetFile(path);
    if (workstation.document.scene().isEmpty())
        throw FileError(path, "a transfer function needs a volume", "Open one first.");
    workstation.document.apply("Load transfer function",
                               [&](Scene& scene) { applyPreset(scene.volumeLayer(), preset); });
}

void openPaths(Workstation& workstation, const std::vector<Path>& paths) {
    if (paths.empty()) return;
    if (paths.size() == 1 && extensionOf(paths[0]) == ".json") {
        workstation.attempt([&] { loadPreset(workstation, paths[0]); });
        return;
    }
    workstation.tasks.start("open", [&workstation, paths, cache = workstation.frameCache()](Job& job) -> Completion {
        // The listing lives only as long as this work, so a failed or cancelled scan leaves the old list in place.
        std::shared_ptr<const Scan> partial;
        const auto showPartial = [&](Scan scan) {
            partial = std::make_shared<const Scan>(std::move(scan));
            workstation.showPartialScan(partial);
        };
        try {
            return
                [&workstation, paths, show = prepareScan(workstation, cache, scanPaths(paths, job, showPartial), job)] {
                    show();
                    rememberPaths(workstation, paths);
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
