#include "workflows/open.h"

#include <fmt/core.h>

#include "core/text.h"
#include "io/presets/library.h"
#include "render/cpu/cpu_renderer.h"
#include "scene/defaults.h"
#include "scene/slicing.h"
#include "scene/volume_views.h"

namespace trivox {
namespace {

void holdFrame(Layer& layer, int frame, const LoadedFrame& loaded) {
    layer.frame = frame;
    layer.volume = loaded.volume;
    layer.slices = std::make_shared<const std::vector<SliceSource>>(loaded.slices);
}

}  // namespace

Layer layerOf(const SeriesPtr& series, int frame, const LoadedFrame& loaded) {
    Layer layer;
    layer.series = series;
    holdFrame(layer, frame, loaded);
    layer.sliceLook = ownLook(*series, frame, *layer.volume);
    layer.volumeLook = defaultVolumeLook(*series, *layer.volume);
    applyPreset(layer, *findBuiltInPreset(defaultPresetId(*series, *layer.volume)));
    return layer;
}

void showFrame(Layer& layer, int frame, const LoadedFrame& loaded) {
    if (layer.series->unitsOf(frame) != layer.series->unitsOf(layer.frame)) {
        const Layer fresh = layerOf(layer.series, frame, loaded);
        std::tie(layer.sliceLook, layer.volumeLook, layer.presetName, layer.idleWindows) =
            std::tie(fresh.sliceLook, fresh.volumeLook, fresh.presetName, fresh.idleWindows);
    }
    holdFrame(layer, frame, loaded);
}

std::optional<Image> thumbnailOf(const Series& series, int side, Job& job) {
    constexpr std::uint64_t kMostVoxelsToRead = 40'000'000;
    if (!series.loadPreview && voxelCount(series.geometry.size()) > kMostVoxelsToRead) return std::nullopt;
    Layer layer;
    layer.series = std::make_shared<const Series>(series);
    layer.volume = series.loadPreview ? series.loadPreview(job) : series.load(0, job).volume;
    layer.sliceLook = ownLook(series, 0, *layer.volume);
    const Scene scene = sceneOf(layer);
    return makeCpuRenderer()->render(requestFor(scene, scene.activeView, {side, side})).image;
}

std::vector<std::vector<std::string>> loadReportOf(const Scan& scan) {
    std::vector<std::vector<std::string>> rows;
    for (const SkippedFile& skipped : scan.skipped) {
        if (!skipped.isFault) continue;
        rows.push_back({"Unreadable", printable(skipped.path.string()), skipped.reason + ". " + skipped.remedy});
    }
    for (const SeriesPtr& series : scan.series) {
        const Index3 size = series->geometry.size();
        rows.push_back({"Series", series->description,
                        fmt::format("{} × {} × {}, {}, from {}", size.x, size.y, size.z,
                                    counted(series->frameCount, "frame"), counted(series->files.size(), "file"))});
        for (const std::string& warning : series->warnings) rows.push_back({"Warning", series->description, warning});
    }
    for (const SkippedFile& skipped : scan.skipped) {
        if (!skipped.isFault) rows.push_back({"Skipped", printable(skipped.path.string()), skipped.reason});
    }
    for (const SeriesPtr& series : scan.series) {
        for (const Path& file : series->files) rows.push_back({"Read", printable(file.string()), series->description});
    }
    return rows;
}

}  // namespace trivox
