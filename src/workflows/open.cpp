#include "workflows/open.h"

#include <fmt/core.h>

#include "core/text.h"
#include "io/presets/library.h"
#include "render/cpu/cpu_renderer.h"
#include "scene/defaults.h"
#include "scene/measured.h"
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

Layer layerOf(const DisplaySetPtr& displaySet, int frame, const LoadedFrame& loaded) {
    Layer layer;
    layer.displaySet = displaySet;
    holdFrame(layer, frame, loaded);
    layer.sliceLook = ownLook(*displaySet, frame, *layer.volume);
    layer.volumeLook = defaultVolumeLook(*displaySet, *layer.volume);
    applyPreset(layer, *findBuiltInPreset(defaultPresetId(*displaySet, *layer.volume)));
    return layer;
}

void showFrame(Layer& layer, int frame, const LoadedFrame& loaded) {
    if (layer.displaySet->unitsOf(frame) != layer.displaySet->unitsOf(layer.frame)) {
        const Layer fresh = layerOf(layer.displaySet, frame, loaded);
        std::tie(layer.sliceLook, layer.volumeLook, layer.presetName, layer.idleWindows) =
            std::tie(fresh.sliceLook, fresh.volumeLook, fresh.presetName, fresh.idleWindows);
    } else {
        // A window that the user chose stays.
        const std::vector<StoredWindow>& before = layer.displaySet->windowsOf(layer.frame);
        const std::vector<StoredWindow>& after = layer.displaySet->windowsOf(frame);
        const std::size_t index =
            std::ranges::find(before, layer.sliceLook.window, &StoredWindow::window) - before.begin();
        if (index < before.size() && !after.empty()) {
            const StoredWindow& own = after[std::min(index, after.size() - 1)];
            layer.sliceLook.window = own.window;
            layer.sliceLook.curve = own.curve;
        }
    }
    holdFrame(layer, frame, loaded);
}

void showFramesOf(Scene& scene, const Annotation& annotation) {
    for (Layer& layer : scene.layers) {
        if (const HeldFrame* held = layer.labels.map ? nullptr : otherFrameOf(annotation, layer))
            showFrame(layer, held->frame, {held->volume, {}, *held->slices});
    }
}

std::optional<Image> thumbnailOf(const DisplaySetPtr& shown, int side, const VolumeStore& store, Job& job) {
    const DisplaySet& displaySet = *shown;
    constexpr std::uint64_t kMostVoxelsToRead = 40'000'000;
    if (!displaySet.loadPreview && voxelCount(displaySet.geometry.size()) > kMostVoxelsToRead) return std::nullopt;
    Layer layer;
    layer.displaySet = shown;
    layer.volume = displaySet.loadPreview ? displaySet.loadPreview(job) : store.load(shown, 0, job).volume;
    layer.sliceLook = ownLook(displaySet, 0, *layer.volume);
    const Scene scene = sceneOf(layer);
    return makeCpuRenderer()->render(requestFor(scene, scene.activeView, {side, side})).image;
}

std::vector<std::vector<std::string>> loadReportOf(const Catalogue& catalogue) {
    std::vector<std::vector<std::string>> rows;
    for (const SkippedFile& skipped : catalogue.skipped) {
        if (!skipped.isFault) continue;
        rows.push_back({"Unreadable", printable(skipped.path.string()), skipped.reason + ". " + skipped.remedy});
    }
    for (const DisplaySetPtr& displaySet : catalogue.displaySets) {
        const Index3 size = displaySet->geometry.size();
        rows.push_back(
            {"Series", displaySet->description,
             fmt::format("{} × {} × {}, {}, from {}", size.x, size.y, size.z, counted(displaySet->frameCount, "frame"),
                         counted(displaySet->files.size(), "file"))});
        for (const std::string& warning : displaySet->warnings)
            rows.push_back({"Warning", displaySet->description, warning});
    }
    for (const DisplaySetPtr& object : catalogue.objects)
        rows.push_back({"Object", printable(object->source.string()),
                        joined({object->modality, std::string(object->kindName())}, " ")});
    for (const SkippedFile& skipped : catalogue.skipped) {
        if (!skipped.isFault) rows.push_back({"Skipped", printable(skipped.path.string()), skipped.reason});
    }
    for (const DisplaySetPtr& displaySet : catalogue.displaySets) {
        for (const Path& file : displaySet->files)
            rows.push_back({"Read", printable(file.string()), displaySet->description});
    }
    return rows;
}

}  // namespace trivox
