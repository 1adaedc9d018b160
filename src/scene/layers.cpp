#include "scene/layers.h"
#include "scene/work_done.h"

#include <algorithm>
#include <utility>

namespace trivox {

const Layer& layerOfDisplaySet(const Scene& scene, const DisplaySetPtr& displaySet) {
    const auto shown = std::ranges::find_if(scene.views, [&](const View& view) {
        return view.slice() != nullptr && scene.layers[view.layer].displaySet == displaySet;
    });
    if (shown != scene.views.end()) return scene.layers[shown->layer];
    return scene.layers.at(std::ranges::find(scene.layers, displaySet, &Layer::displaySet) - scene.layers.begin());
}

void changeDisplaySet(Scene& scene, const DisplaySetPtr& displaySet, const std::function<void(Layer&)>& change) {
    for (Layer& layer : scene.layers) {
        if (layer.displaySet == displaySet) change(layer);
    }
}

std::size_t addLayer(Scene& scene, Layer layer) {
    scene.requireRoomForLayer();
    layer.fusion.onto = nullptr;
    if (const auto twin = std::ranges::find(scene.layers, layer.displaySet, &Layer::displaySet);
        twin != scene.layers.end()) {
        layer.alignment = twin->alignment;
        layer.typedWeightKg = twin->typedWeightKg;
        layer.removed = twin->removed;
    }
    scene.layers.push_back(std::move(layer));
    return scene.layers.size() - 1;
}

void dropUnusedLayers(Scene& scene) {
    for (std::size_t index = scene.layers.size(); index-- > 0;) {
        const Layer& layer = scene.layers[index];
        const bool isOnly = std::ranges::count(scene.layers, layer.displaySet, &Layer::displaySet) == 1;
        if (std::ranges::count(scene.views, index, &View::layer) > 0 || (isOnly && holdsWork(scene, layer)) ||
            std::ranges::count(scene.layers, layer.fusion.onto, &Layer::displaySet) > 0)
            continue;
        scene.layers.erase(scene.layers.begin() + static_cast<std::ptrdiff_t>(index));
        for (View& view : scene.views) view.layer -= view.layer > index ? 1 : 0;
        // What was fused onto it may now be unused.
        index = scene.layers.size();
    }
    for (Layer& layer : scene.layers) {
        if (std::ranges::count(scene.layers, layer.fusion.onto, &Layer::displaySet) == 0) layer.fusion.onto = nullptr;
    }
}

bool isAcrossGaps(const Layer& layer) {
    return layer.displaySet->isInterpolated || !layer.volume->geometry().isRegular() ||
           layer.volume->geometry().size().z < layer.displaySet->geometry.size().z;
}

const Layer* registeredTo(const Scene& scene, const Layer& layer) {
    return layer.alignment.kind >= Alignment::Kind::Landmark ? &scene.layerOf(0) : nullptr;
}

std::vector<const Layer*> layersInViews(const Scene& scene, const std::vector<std::size_t>& views) {
    std::vector<const Layer*> layers;
    for (const std::size_t view : views) {
        std::vector<const Layer*> own = fusedOnto(scene, scene.layerOf(view));
        own.insert(own.begin(), &scene.layerOf(view));
        std::ranges::copy_if(own, std::back_inserter(layers),
                             [&](const Layer* layer) { return std::ranges::count(layers, layer) == 0; });
    }
    return layers;
}

bool canShareScene(const DisplaySet& a, const DisplaySet& b) {
    return &a == &b || (a.hasOrientation && b.hasOrientation && !a.frameOfReferenceUid.empty() &&
                        a.frameOfReferenceUid == b.frameOfReferenceUid && !areOfDifferentPatients(a, b));
}

bool areOfDifferentPatients(const DisplaySet& a, const DisplaySet& b) {
    return matchPatients(a.identity, b.identity) == PatientMatch::Different;
}

bool isOfAnotherPatient(const Scene& scene, const DisplaySetPtr& displaySet) {
    const auto differs = [&](const Layer& layer) { return areOfDifferentPatients(*layer.displaySet, *displaySet); };
    return std::ranges::count(scene.layers, displaySet, &Layer::displaySet) == 0 &&
           std::ranges::any_of(scene.layers, differs) &&
           matchPatients(scene.layerOf(0).displaySet->identity, displaySet->identity) != PatientMatch::Same;
}

bool isAligned(const Scene& scene, const Layer& layer) {
    return layer.alignment.kind != Alignment::Kind::Own ||
           canShareScene(*layer.displaySet, *scene.layerOf(0).displaySet);
}

Rigid motionBetween(const Layer& from, const Layer& to) {
    const Rigid& sceneFromTo = to.alignment.sceneFromPatient;
    return from.alignment.sceneFromPatient == sceneFromTo ? Rigid{}
                                                          : sceneFromTo.inverse() * from.alignment.sceneFromPatient;
}

void alignDisplaySet(Scene& scene, const DisplaySetPtr& displaySet, const Alignment& alignment) {
    const DisplaySetPtr reference = scene.layerOf(0).displaySet;
    if (displaySet == reference) return;
    const Alignment before = layerOfDisplaySet(scene, displaySet).alignment;
    std::vector<DisplaySetPtr> moved{displaySet};
    for (const Layer& layer : scene.layers) {
        if (canShareScene(*layer.displaySet, *displaySet) && !canShareScene(*layer.displaySet, *reference))
            moved.push_back(layer.displaySet);
    }
    for (const Layer& layer : scene.layers) {
        if (std::ranges::count(moved, layer.fusion.onto) > 0 && layer.displaySet != reference)
            moved.push_back(layer.displaySet);
    }
    for (Layer& layer : scene.layers) {
        if (std::ranges::count(moved, layer.displaySet) == 0) continue;
        Rigid& own = layer.alignment.sceneFromPatient;
        own = own == before.sceneFromPatient ? alignment.sceneFromPatient
                                             : alignment.sceneFromPatient * before.sceneFromPatient.inverse() * own;
        if (layer.alignment.kind == before.kind) layer.alignment.kind = alignment.kind;
    }
}

void alignRoughly(Scene& scene, const DisplaySetPtr& displaySet, const Layer& base) {
    const Layer& layer = layerOfDisplaySet(scene, displaySet);
    if (isAligned(scene, layer) && !canShareScene(*displaySet, *base.displaySet)) return;
    Alignment alignment = base.alignment;
    if (canShareScene(*displaySet, *base.displaySet)) {
        if (layer.alignment.kind == Alignment::Kind::Own)
            changeDisplaySet(scene, displaySet, [&](Layer& own) { own.alignment = alignment; });
        return;
    }
    const bool mayShareSpace = displaySet->frameOfReferenceUid.empty() ||
                               base.displaySet->frameOfReferenceUid.empty() ||
                               displaySet->frameOfReferenceUid == base.displaySet->frameOfReferenceUid;
    const bool overlaps = base.grid().contains(layer.grid().centre()) || layer.grid().contains(base.grid().centre());
    const bool isLabels =
        std::ranges::any_of(scene.layers, [&](const Layer& l) { return l.displaySet == displaySet && l.labels.map; });
    alignment.kind = isLabels || (mayShareSpace && overlaps) ? Alignment::Kind::Coordinates : Alignment::Kind::Centred;
    if (alignment.kind == Alignment::Kind::Centred) {
        const Vec3 shiftMm = extentOf(scene, base).centre() - extentOf(scene, layer).centre();
        alignment.sceneFromPatient = alignment.sceneFromPatient * Rigid{Mat3(1), shiftMm};
    }
    alignDisplaySet(scene, displaySet, alignment);
}

std::vector<const Layer*> fusedOnto(const Scene& scene, const Layer& base) {
    std::vector<const Layer*> fused;
    for (const Layer& layer : scene.layers) {
        const bool isOnOtherFrame = base.slices && layer.displaySet->belongsElsewhere(*base.slices);
        if (layer.fusion.onto == base.displaySet && layer.fusion.isShown && !isOnOtherFrame) fused.push_back(&layer);
    }
    std::ranges::stable_partition(fused, [](const Layer* layer) { return !layer->labels.map; });
    return fused;
}

bool showsAnnotationsOf(const Scene& scene, std::size_t view, const DisplaySetPtr& displaySet) {
    const DisplaySetPtr& shown = scene.layerOf(view).displaySet;
    return shown == displaySet || std::ranges::any_of(scene.layers, [&](const Layer& layer) {
               return (layer.displaySet == displaySet && layer.fusion.onto == shown) ||
                      (layer.displaySet == shown && layer.fusion.onto == displaySet);
           });
}

void fuse(Scene& scene, std::size_t view, Layer layer) {
    const Layer base = scene.layerOf(view);
    const DisplaySetPtr displaySet = layer.displaySet;
    if (displaySet == base.displaySet) return;
    auto found = std::ranges::find_if(scene.layers, [&](const Layer& l) {
        return l.displaySet == displaySet && (!l.fusion.onto || l.fusion.onto == base.displaySet) &&
               !l.labels.map == !layer.labels.map;
    });
    if (found == scene.layers.end()) {
        layer.fusion.colourMap =
            isEmission(*displaySet) || fusedOnto(scene, base).empty() ? ColourMap::Hot : ColourMap::Green;
        layer.fusion.opacity = layer.labels.map ? 0.35 : layer.fusion.opacity;
        addLayer(scene, layer);
        found = scene.layers.end() - 1;
    }
    const auto index = found - scene.layers.begin();
    alignRoughly(scene, displaySet, base);
    scene.layers[index].fusion.onto = base.displaySet;
    scene.layers[index].fusion.isShown = true;
}

void unfuse(Scene& scene, std::size_t layer) {
    const DisplaySetPtr base = std::exchange(scene.layers.at(layer).fusion.onto, nullptr);
    View& first3d = scene.views[kMainSlices];
    if (first3d.layer == layer && base &&
        std::ranges::count(scene.views, scene.views[0].layer, &View::layer) == kMainSlices) {
        first3d.layer = scene.views[0].layer;
        first3d.volume()->camera = first3d.volume()->camera.framing(scene.layerOf(0).grid(), Side::Anterior);
    }
    dropUnusedLayers(scene);
}

std::vector<Grid> gridsShownWith(const Scene& scene, const Layer& base) {
    std::vector<Grid> grids;
    for (const Layer* fused : fusedOnto(scene, base)) {
        if (!fused->labels.map) grids.push_back(fused->grid().movedBy(motionBetween(*fused, base)));
    }
    grids.push_back(base.grid());
    return grids;
}

Grid extentOf(const Scene& scene, const Layer& base) {
    const Grid largest = std::ranges::max(gridsShownWith(scene, base), {}, &Grid::radiusMm);
    return largest.radiusMm() > 1.5 * base.grid().radiusMm() ? largest : base.grid();
}

}  // namespace trivox
