#include "scene/model/series.h"

#include <fmt/format.h>

#include <set>

#include "scene/model/registrations.h"
#include "scene/model/work_done.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

std::set<DisplaySetPtr> neededSeriesOf(const Scene& scene) {
    std::set<DisplaySetPtr> needed = seriesWithWork(scene);
    for (const Viewport& viewport : scene.viewports) {
        for (const Layer& layer : viewport.layers) needed.insert(layer.displaySet);
    }
    for (std::size_t count = 0; std::exchange(count, needed.size()) != needed.size();) {
        for (const FusedPair& pair : scene.fusions) {
            if (needed.contains(pair.base)) needed.insert(pair.fused);
        }
    }
    return needed;
}

void dropUnusedSeries(Scene& scene) {
    const std::set<DisplaySetPtr> needed = neededSeriesOf(scene);
    std::erase_if(scene.series, [&](const LoadedSeries& own) { return !needed.contains(own.displaySet); });
    std::erase_if(scene.fusions, [&](const FusedPair& pair) { return !needed.contains(pair.base); });
    std::erase_if(scene.registrations,
                  [&](const Registration& own) { return !needed.contains(own.moving) || !needed.contains(own.fixed); });
    std::erase_if(scene.offsets, [&](const ScrollOffset& own) { return !needed.contains(own.displaySet); });
}

}  // namespace

bool holdsSeries(const Content& content, const DisplaySetPtr& displaySet) {
    return std::ranges::count(content.series, displaySet, &LoadedSeries::displaySet) > 0;
}

const LoadedSeries& seriesOf(const Content& content, const DisplaySetPtr& displaySet) {
    return content.series.at(std::ranges::find(content.series, displaySet, &LoadedSeries::displaySet) -
                             content.series.begin());
}

void addSeries(Scene& scene, const Layer& layer) {
    if (holdsSeries(scene, layer.displaySet)) return;
    if (scene.series.size() + scene.absent.series.size() >= kMaxSeries)
        throw FileError("The scene", fmt::format("it holds {} series, which is the most", kMaxSeries),
                        "Close one, or start another scene.");
    scene.series.push_back(static_cast<const LoadedSeries&>(layer));
}

void changeSeries(Scene& scene, const DisplaySetPtr& displaySet, const std::function<void(LoadedSeries&)>& change) {
    const auto held = std::ranges::find(scene.series, displaySet, &LoadedSeries::displaySet);
    if (held != scene.series.end()) change(*held);
    refreshLayers(scene);
}

void forEachLayer(Workspace& workspace, const std::function<void(Layer&)>& change) {
    for (Viewport& viewport : workspace.viewports) std::ranges::for_each(viewport.layers, change);
}

void refreshLayers(Scene& scene) {
    for (LoadedSeries& series : scene.series) series.placement = placementOf(scene, series.displaySet);
    forEachLayer(scene, [&](Layer& layer) {
        const LoadedSeries& series = seriesOf(scene, layer.displaySet);
        if (!layer.volume) {
            if (layer.frame != series.frame) layer.wantedFrame = layer.frame;
            layer.takeFrameOf(series);
        }
        layer.segmentation = series.segmentation;
        layer.typedWeightKg = series.typedWeightKg;
        layer.removed = series.removed;
        layer.placement = series.placement;
    });
}

void settleSeries(Scene& scene) {
    dropUnusedSeries(scene);
    refreshLayers(scene);
    for (LoadedSeries& series : scene.series) {
        const ViewportId view =
            scene.inUse([&](const Viewport& own) { return own.layerOf(series.displaySet) != nullptr; });
        if (view != kNoViewport) series.takeFrameOf(*scene.viewport(view).layerOf(series.displaySet));
    }
}

Layer layerShowing(const Scene& scene, const DisplaySetPtr& displaySet) {
    const LoadedSeries& series = seriesOf(scene, displaySet);
    const Layer* best = nullptr;
    int bestRank = -1;
    for (const auto* all : {&scene.viewports, &scene.closedViewports}) {
        for (const Viewport& viewport : *all) {
            const Layer* layer = viewport.layerOf(displaySet);
            const int rank = (all == &scene.viewports ? 4 : 0) + (viewport.isPlane() ? 2 : 0) +
                             (viewport.id == scene.activeViewport ? 1 : 0);
            if (layer != nullptr && rank > bestRank) std::tie(best, bestRank) = std::tie(layer, rank);
        }
    }
    Layer layer = best != nullptr ? *best : Layer{};
    static_cast<LoadedSeries&>(layer) = series;
    if (best != nullptr) return layer;
    layer.slicePresentation = defaultPresentation(*displaySet, series.frame, *series.volume);
    layer.volumeProperty = defaultVolumeProperty(*displaySet, *series.volume);
    return layer;
}

std::vector<const Layer*> layersIn(const Scene& scene, const std::vector<ViewportId>& views) {
    std::vector<const Layer*> layers;
    for (const ViewportId view : views) {
        std::vector<const Layer*> own = scene.viewport(view).fused();
        own.insert(own.begin(), &scene.layerOf(view));
        for (const Layer* layer : own) {
            if (std::ranges::count(layers, layer->displaySet, &Layer::displaySet) == 0) layers.push_back(layer);
        }
    }
    return layers;
}

bool canReformat(const DisplaySet& displaySet) {
    return displaySet.geometry.size()[acquiredAxis(displaySet.geometry)] > 1;
}

bool hasPlace(const DisplaySet& displaySet) {
    if (!displaySet.isAngledStack()) return displaySet.hasOrientation || canReformat(displaySet);
    const auto isAway = [&first = displaySet.geometry.grid()](const FrameInfo& frame) {
        const Grid grid = frame.grid.value_or(first);
        return std::abs(Plane{grid.centre(), grid.normalOf(2)}.distanceMm(first.centre())) > 0.02 * first.radiusMm();
    };
    return std::ranges::any_of(displaySet.frames, isAway);
}

bool isAcrossGaps(const LoadedSeries& series) {
    return series.displaySet->isInterpolated || !series.volume->geometry().isRegular() ||
           series.volume->geometry().size().z < series.displaySet->geometry.size().z;
}

bool holdsPart(const Content& content) {
    return std::ranges::any_of(content.series, [](const LoadedSeries& own) { return own.partOffset.has_value(); });
}

bool areOfDifferentPatients(const DisplaySet& a, const DisplaySet& b) {
    return matchPatients(a.identity, b.identity) == PatientMatch::Different;
}

bool isOfAnotherPatient(const Scene& scene, const DisplaySetPtr& displaySet) {
    const auto differs = [&](const LoadedSeries& own) { return areOfDifferentPatients(*own.displaySet, *displaySet); };
    return !holdsSeries(scene, displaySet) && std::ranges::any_of(scene.series, differs) &&
           matchPatients(scene.mainLayer().displaySet->identity, displaySet->identity) != PatientMatch::Same;
}

}  // namespace trivox
