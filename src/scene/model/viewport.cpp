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
        if (layer.fusion.isShown) shown.push_back(&layer);
    }
    return shown;
}

std::vector<Grid> Viewport::grids() const {
    std::vector<Grid> all;
    for (const Layer* layer : fused()) {
        all.push_back(layer->grid().movedBy(motionBetween(*layer, base())));
    }
    all.push_back(base().grid());
    return all;
}

Grid Viewport::extent() const {
    const Grid largest = std::ranges::max(grids(), {}, &Grid::radiusMm);
    return largest.radiusMm() > 1.5 * base().grid().radiusMm() ? largest : base().grid();
}

}  // namespace trivox
