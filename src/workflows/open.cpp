#include "workflows/open.h"

#include <fmt/core.h>

#include "core/text.h"
#include "io/presets/library.h"
#include "render/cpu/cpu_renderer.h"
#include "render/plan/scene_request.h"
#include "scene/layout/viewports.h"
#include "scene/layout/volume_views.h"
#include "scene/measurement/measured.h"
#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

void holdFrame(Layer& layer, int frame, const LoadedFrame& loaded) {
    layer.frame = frame;
    if (layer.wantedFrame == frame) layer.wantedFrame.reset();
    layer.volume = loaded.volume;
    layer.partOffset = loaded.partOffset;
    layer.slices = std::make_shared<const std::vector<SliceSource>>(loaded.slices);
}

}  // namespace

Layer layerOf(const DisplaySetPtr& displaySet, int frame, const LoadedFrame& loaded) {
    Layer layer;
    layer.displaySet = displaySet;
    holdFrame(layer, frame, loaded);
    layer.slicePresentation = defaultPresentation(*displaySet, frame, *layer.volume);
    layer.volumeProperty = defaultVolumeProperty(*displaySet, *layer.volume);
    applyPreset(layer, *findBuiltInPreset(defaultPresetId(*displaySet, *layer.volume)));
    return layer;
}

void showFrame(Layer& layer, int frame, const LoadedFrame& loaded) {
    if (layer.displaySet->unitsOf(frame) != layer.displaySet->unitsOf(layer.frame)) {
        const Layer fresh = layerOf(layer.displaySet, frame, loaded);
        std::tie(layer.slicePresentation, layer.volumeProperty, layer.presetName, layer.idleWindows) =
            std::tie(fresh.slicePresentation, fresh.volumeProperty, fresh.presetName, fresh.idleWindows);
    } else {
        // A window that the user chose stays.
        const std::vector<StoredWindow>& before = layer.displaySet->windowsOf(layer.frame);
        const std::vector<StoredWindow>& after = layer.displaySet->windowsOf(frame);
        const std::size_t index =
            std::ranges::find(before, layer.slicePresentation.window, &StoredWindow::window) - before.begin();
        if (index < before.size() && !after.empty()) {
            const StoredWindow& own = after[std::min(index, after.size() - 1)];
            layer.slicePresentation.window = own.window;
            layer.slicePresentation.curve = own.curve;
        }
    }
    holdFrame(layer, frame, loaded);
}

Layer readingLayerOf(const DisplaySetPtr& displaySet, int frame, const LoadedFrame& loaded) {
    Layer layer = layerOf(displaySet, frame, loaded);
    if (!suvFactorOf(layer)) return layer;
    chooseMode(layer, RenderMode::Mip);
    showSuvUpTo(layer, kUsualTopSuv);
    layer.slicePresentation.isInverted = layer.volumeProperty.isProjectionInverted = true;
    return layer;
}

std::optional<Image> thumbnailOf(const DisplaySetPtr& shown, int side, const VolumeStore& store, Job& job) {
    const DisplaySet& displaySet = *shown;
    constexpr std::uint64_t kMostVoxelsToRead = 40'000'000;
    if (!displaySet.loadPreview && voxelCount(displaySet.geometry.size()) > kMostVoxelsToRead) return std::nullopt;
    Layer layer;
    layer.displaySet = shown;
    layer.volume = displaySet.loadPreview ? displaySet.loadPreview(job) : store.load(shown, 0, job).volume;
    layer.slicePresentation = defaultPresentation(displaySet, 0, *layer.volume);
    const Scene scene = sceneOf(layer);
    return makeCpuRenderer()->render(requestFor(scene, scene.activeViewport, {side, side})).image;
}

std::vector<std::vector<std::string>> importLogOf(const Catalogue& catalogue) {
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
