#include "scene/model/viewport.h"

#include <algorithm>

#include "scene/model/registrations.h"

namespace trivox {

const Layer* Viewport::layerOf(const DisplaySetPtr& displaySet) const {
    const auto found = std::ranges::find(layers, displaySet, &Layer::displaySet);
    return found == layers.end() ? nullptr : &*found;
}

std::vector<const Layer*> Viewport::fused() const {
    std::vector<const Layer*> shown;
    for (const Layer& layer : std::span(layers).subspan(1)) {
        const bool isOnOtherFrame = base().slices && layer.displaySet->belongsElsewhere(*base().slices);
        if (layer.fusion.isShown && !isOnOtherFrame) shown.push_back(&layer);
    }
    std::ranges::stable_partition(shown, [](const Layer* layer) { return !layer->isLabelMap; });
    return shown;
}

std::vector<Grid> Viewport::grids() const {
    std::vector<Grid> all;
    for (const Layer* layer : fused()) {
        if (!layer->isLabelMap) all.push_back(layer->grid().movedBy(motionBetween(*layer, base())));
    }
    all.push_back(base().grid());
    return all;
}

Grid Viewport::extent() const {
    const Grid largest = std::ranges::max(grids(), {}, &Grid::radiusMm);
    return largest.radiusMm() > 1.5 * base().grid().radiusMm() ? largest : base().grid();
}

}  // namespace trivox
