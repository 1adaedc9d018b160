#include "io/scenes/absent.h"

#include "scene/defaults.h"
#include "scene/views.h"

namespace trivox {
namespace {

bool isStandIn(const DisplaySetPtr& displaySet) {
    return displaySet && displaySet->missingSource;
}

/// Returns the main views that now show the first layer instead.
std::vector<std::size_t> takeOutOfViews(Scene& scene, std::size_t layer) {
    std::vector<std::size_t> replaced;
    for (std::size_t view = scene.views.size(); view-- > 0;) {
        if (scene.views[view].layer != layer) continue;
        if (view > kMainSlices) {
            scene.views.erase(scene.views.begin() + static_cast<std::ptrdiff_t>(view));
        } else {
            scene.views[view].layer = scene.views[0].layer;
            replaced.push_back(view);
        }
    }
    for (View& view : scene.views) view.layer -= view.layer > layer ? 1 : 0;
    return replaced;
}

}  // namespace

Layer standInFor(const SourceRecord& record, const Path& scene) {
    if (!record.grid.isUsable() || voxelCount(record.grid.size) > kMaxVoxels)
        throw FileError(scene, "one of its grids is impossible", kCorrectIt);
    DisplaySet displaySet;
    displaySet.modality = record.modality;
    displaySet.geometry = Geometry(record.grid);
    displaySet.missingSource = std::make_shared<const SourceRecord>(record);
    Layer layer;
    layer.volume =
        std::make_shared<const Volume>(Voxels(VoxelType::UInt8, record.grid.size), displaySet.geometry, Rescale{});
    layer.displaySet = std::make_shared<const DisplaySet>(std::move(displaySet));
    return layer;
}

void setStandInsAside(Scene& scene) {
    for (std::size_t index = scene.layers.size(); index-- > 0;) {
        Layer& layer = scene.layers[index];
        const bool isShown = std::ranges::count(scene.views, index, &View::layer) > 0;
        if (!isStandIn(layer.displaySet) && isShown && isStandIn(layer.fusion.onto)) layer.fusion.onto = nullptr;
        if (!isStandIn(layer.displaySet) && !isStandIn(layer.fusion.onto)) continue;
        scene.absent.layers.insert(scene.absent.layers.begin(), layer);
        const std::vector<std::size_t> replaced = takeOutOfViews(scene, index);
        scene.layers.erase(scene.layers.begin() + static_cast<std::ptrdiff_t>(index));
        for (const std::size_t view : replaced) resetView(scene, view);
    }
    if (scene.absent.layers.empty()) return;
    const auto isAbsent = [&](const Annotation& own) {
        return std::ranges::count(scene.layers, own.displaySet, &Layer::displaySet) == 0;
    };
    std::ranges::copy_if(scene.annotations, std::back_inserter(scene.absent.annotations), isAbsent);
    std::erase_if(scene.annotations, isAbsent);
    keepViewIndicesValid(scene);
}

void takeAbsentBack(Scene& scene) {
    const Absent absent = std::exchange(scene.absent, {});
    scene.layers.insert(scene.layers.end(), absent.layers.begin(), absent.layers.end());
    for (Layer& layer : scene.layers) {
        if (std::ranges::count(scene.layers, layer.fusion.onto, &Layer::displaySet) == 0) layer.fusion.onto = nullptr;
    }
    scene.annotations.insert(scene.annotations.end(), absent.annotations.begin(), absent.annotations.end());
    std::ranges::sort(scene.annotations, {}, &Annotation::id);
}

}  // namespace trivox
