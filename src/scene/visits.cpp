#include "scene/visits.h"

namespace trivox {

struct Visits::Visit {
    Layer layer;  ///< Without its voxels.
    PatientPoint crosshair;
    std::vector<SliceView> slices;  ///< None unless all three showed the series, since their planes belong together.
    std::optional<VolumeView> volumeView;
};

namespace {

Visits::Visit visitOf(const Scene& scene) {
    Visits::Visit visit{scene.layerOf(0), scene.crosshair, {}, {}};
    visit.layer.volume = nullptr;
    const auto showsIt = [&](std::size_t view) { return scene.layerOf(view).displaySet == visit.layer.displaySet; };
    for (std::size_t view = 0; view < kMainSlices && showsIt(1) && showsIt(2); ++view)
        visit.slices.push_back(*scene.views[view].slice());
    if (showsIt(kMainSlices)) visit.volumeView = *scene.views[kMainSlices].volume();
    return visit;
}

}  // namespace

void carryVisits(const Scene& before, Scene& scene) {
    scene.visits = before.visits;
    scene.visits.byDisplaySet[before.layerOf(0).displaySet] = std::make_shared<const Visits::Visit>(visitOf(before));
    Layer& layer = scene.layers[0];
    const auto found = scene.visits.byDisplaySet.extract(layer.displaySet);
    if (!found) return;
    const Visits::Visit& visit = *found.mapped();
    scene.crosshair = visit.crosshair;
    for (std::size_t view = 0; view < visit.slices.size(); ++view) scene.views[view].content = visit.slices[view];
    if (visit.volumeView) scene.views[kMainSlices].content = *visit.volumeView;
    if (layer.displaySet->unitsOf(layer.frame) != layer.displaySet->unitsOf(visit.layer.frame)) return;
    Layer left = visit.layer;
    std::tie(left.frame, left.volume, left.slices) = std::tie(layer.frame, layer.volume, layer.slices);
    // Work is kept by layers that stay in the scene; what is gone from there was taken back.
    std::tie(left.alignment, left.fusion, left.removed) = std::tie(layer.alignment, layer.fusion, layer.removed);
    layer = left;
}

}  // namespace trivox
