#include "scene/model/fusing.h"

#include "scene/layout/sync.h"
#include "scene/model/dose.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"

namespace trivox {
namespace {

FusedPair pairOf(const Viewport& viewport, const Layer& layer) {
    return {viewport.base().displaySet, layer.displaySet};
}

bool showsPair(const Viewport& viewport, const FusedPair& pair) {
    return std::ranges::any_of(viewport.layers, [&](const Layer& layer) { return pairOf(viewport, layer) == pair; });
}

bool goesAlong(const Viewport& chosen, const Viewport& other, const FusedPair& pair) {
    return other.base().displaySet == pair.base && (other.id == chosen.id || shareGroup(chosen, other, Sync::Window));
}

}  // namespace

void fuse(Scene& scene, ViewportId view, Layer layer) {
    const FusedPair pair = pairOf(scene.viewport(view), layer);
    if (pair.fused == pair.base) return;
    const bool isFirst = scene.viewport(view).fused().empty();
    layer.fusion = {.colourMap = isEmission(*pair.fused) || isFirst ? ColourMap::Hot : ColourMap::Green};
    if (isDose(*pair.fused)) {
        layer.fusion = {.colourMap = ColourMap::Rainbow, .opacity = 0.35};
        layer.slicePresentation.window = Window::between(0, layer.volume->histogram().maximum());
    }

    addSeries(scene, layer);
    if (std::ranges::count(scene.fusions, pair) == 0) scene.fusions.push_back(pair);
    for (Viewport& other : scene.viewports) {
        if (!goesAlong(scene.viewport(view), other, pair)) continue;
        if (!showsPair(other, pair)) other.layers.push_back(layer);
        for (Layer& own : other.layers) own.fusion.isShown = own.fusion.isShown || pairOf(other, own) == pair;
    }
    refreshLayers(scene);
    alignRoughly(scene, layer, layer.grid(), scene.viewport(view));
}

void unfuse(Scene& scene, ViewportId view, const FusedPair& pair) {
    for (Viewport& other : scene.viewports) {
        if (goesAlong(scene.viewport(view), other, pair))
            other.layers.erase(std::remove_if(other.layers.begin() + 1, other.layers.end(),
                                              [&](const Layer& layer) { return pairOf(other, layer) == pair; }),
                               other.layers.end());
    }
    if (std::ranges::none_of(scene.viewports, [&](const Viewport& other) { return showsPair(other, pair); }))
        std::erase(scene.fusions, pair);
}

void dropUnfusedLayers(const Scene& scene, Viewport& viewport) {
    const auto isGone = [&](const Layer& layer) {
        return std::ranges::count(scene.fusions, pairOf(viewport, layer)) == 0;
    };
    viewport.layers.erase(std::remove_if(viewport.layers.begin() + 1, viewport.layers.end(), isGone),
                          viewport.layers.end());
}

std::vector<const LoadedSeries*> volumesFusedOnto(const Content& content, const DisplaySetPtr& base) {
    std::vector<const LoadedSeries*> volumes;
    for (const FusedPair& pair : content.fusions) {
        if (pair.base == base) volumes.push_back(&seriesOf(content, pair.fused));
    }
    return volumes;
}

bool showsAnnotationsOf(const Scene& scene, ViewportId view, const DisplaySetPtr& displaySet) {
    const DisplaySetPtr& shown = scene.layerOf(view).displaySet;
    return shown == displaySet || std::ranges::any_of(scene.fusions, [&](const FusedPair& pair) {
               return (pair.fused == displaySet && pair.base == shown) ||
                      (pair.fused == shown && pair.base == displaySet);
           });
}

void chooseFusedColours(Layer& layer, ColourMap map) {
    layer.fusion.colourMap = map;
    Window& window = layer.slicePresentation.window;
    if (isDiverging(map)) window = {2 * std::max(std::abs(window.low()), std::abs(window.high())), 0};
}

}  // namespace trivox
