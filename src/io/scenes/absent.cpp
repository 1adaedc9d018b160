#include "io/scenes/absent.h"

#include "scene/layout/viewports.h"
#include "scene/model/series.h"
#include "scene/presentation/defaults.h"

namespace trivox {
namespace {

bool isStandIn(const DisplaySetPtr& displaySet) {
    return displaySet && displaySet->missingSource;
}

bool showsStandIn(const Viewport& viewport) {
    return std::ranges::any_of(viewport.layers, [](const Layer& layer) { return isStandIn(layer.displaySet); });
}

template <class Item, class Goes>
void moveWhere(std::vector<Item>& from, std::vector<Item>& to, const Goes& goes) {
    std::ranges::copy_if(from, std::back_inserter(to), goes);
    std::erase_if(from, goes);
}

void setViewportsAside(Scene& scene) {
    for (Viewport closed : scene.closedViewports) {
        closed.id = kNoViewport;
        if (isStandIn(closed.base().displaySet)) scene.absent.viewports.push_back(closed);
    }
    std::erase_if(scene.closedViewports, [](const Viewport& own) { return isStandIn(own.base().displaySet); });
    std::ranges::copy_if(scene.viewports, std::back_inserter(scene.absent.viewports), showsStandIn);
    for (const Viewport& own : scene.viewports) {
        if (const auto cell = scene.screen.cellOf(own.id); cell && isStandIn(own.base().displaySet))
            scene.screen.remove(*cell);
    }
    std::erase_if(scene.viewports, [](const Viewport& own) { return isStandIn(own.base().displaySet); });
    for (auto* viewports : {&scene.viewports, &scene.closedViewports}) {
        for (Viewport& own : *viewports)
            std::erase_if(own.layers, [](const Layer& layer) { return isStandIn(layer.displaySet); });
    }
}

/// One that is still open only gets its missing layers back.
void takeViewportBack(Scene& scene, Viewport stored) {
    std::erase_if(stored.layers, [&](const Layer& layer) {
        const FusedPair pair{stored.base().displaySet, layer.displaySet};
        return layer.displaySet != pair.base && std::ranges::count(scene.fusions, pair) == 0;
    });
    if (stored.id == kNoViewport) return scene.closedViewports.push_back(stored);
    if (isStandIn(stored.base().displaySet)) return scene.viewports.push_back(stored);
    if (scene.find(stored.id) == nullptr || scene.layerOf(stored.id).displaySet != stored.base().displaySet) return;
    std::ranges::copy_if(stored.layers, std::back_inserter(scene.viewport(stored.id).layers),
                         [](const Layer& layer) { return isStandIn(layer.displaySet); });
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
    Absent& absent = scene.absent;
    setViewportsAside(scene);
    moveWhere(scene.series, absent.series, [](const LoadedSeries& own) { return isStandIn(own.displaySet); });
    moveWhere(scene.registrations, absent.registrations,
              [](const Registration& own) { return isStandIn(own.moving) || isStandIn(own.fixed); });
    moveWhere(scene.fusions, absent.fusions,
              [](const FusedPair& own) { return isStandIn(own.base) || isStandIn(own.fused); });
    moveWhere(scene.annotations, absent.annotations, [](const Annotation& own) { return isStandIn(own.displaySet); });
    moveWhere(scene.notes, absent.notes, [](const StudyNotes& own) { return isStandIn(own.displaySet); });
    moveWhere(scene.keyImages, absent.keyImages,
              [](const KeyImage& own) { return isStandIn(own.viewport.base().displaySet); });
    for (KeyImage& own : scene.keyImages)
        std::erase_if(own.viewport.layers, [](const Layer& layer) { return isStandIn(layer.displaySet); });
    if (scene.viewports.empty())
        scene.activeViewport = addViewport(
            scene, makeViewport(scene, {layerShowing(scene, scene.series[0].displaySet)}, ViewportKind::Stack));
}

void takeAbsentBack(Scene& scene) {
    const Absent absent = std::exchange(scene.absent, {});
    const auto append = [](auto& to, const auto& more) { to.insert(to.end(), more.begin(), more.end()); };
    scene.absent.labelFiles = absent.labelFiles;
    append(scene.series, absent.series);
    append(scene.registrations, absent.registrations);
    append(scene.fusions, absent.fusions);
    append(scene.annotations, absent.annotations);
    append(scene.notes, absent.notes);
    append(scene.keyImages, absent.keyImages);
    std::ranges::sort(scene.annotations, {}, &Annotation::id);
    for (const Viewport& stored : absent.viewports) takeViewportBack(scene, stored);
}

}  // namespace trivox
