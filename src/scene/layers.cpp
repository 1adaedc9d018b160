#include "scene/layers.h"

#include <algorithm>
#include <utility>
#include "core/text.h"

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
    layer.fusion.onto = nullptr;
    if (const auto twin = std::ranges::find(scene.layers, layer.displaySet, &Layer::displaySet); twin != scene.layers.end()) {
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
        const bool holdsWork =
            layer.removed || std::ranges::count(scene.annotations, layer.displaySet, &Annotation::displaySet) > 0;
        const bool isOnly = std::ranges::count(scene.layers, layer.displaySet, &Layer::displaySet) == 1;
        if (std::ranges::count(scene.views, index, &View::layer) > 0 || (holdsWork && isOnly) ||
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

bool canShareScene(const DisplaySet& a, const DisplaySet& b) {
    return &a == &b || (a.hasOrientation && b.hasOrientation && !a.frameOfReferenceUid.empty() &&
                        a.frameOfReferenceUid == b.frameOfReferenceUid && a.identity.patientId == b.identity.patientId);
}

bool areOfDifferentPatients(const DisplaySet& a, const DisplaySet& b) {
    const auto differs = [&](std::string Identity::*field) {
        // Archives differ in letter case, and in empty parts at the end of a name.
        const auto plain = [](const std::string& text) {
            return lowerCase(text.substr(0, text.find_last_not_of("^= ") + 1));
        };
        return !(a.identity.*field).empty() && !(b.identity.*field).empty() &&
               plain(a.identity.*field) != plain(b.identity.*field);
    };
    return differs(&Identity::patientId) || differs(&Identity::patientName) || differs(&Identity::birthDate);
}

bool isAligned(const Scene& scene, const Layer& layer) {
    return layer.alignment.kind != Alignment::Kind::Own || canShareScene(*layer.displaySet, *scene.layerOf(0).displaySet);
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
    const bool mayShareSpace = displaySet->frameOfReferenceUid.empty() || base.displaySet->frameOfReferenceUid.empty() ||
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
        if (layer.fusion.onto == base.displaySet && layer.fusion.isShown) fused.push_back(&layer);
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
    if (displaySet == base.displaySet || scene.layers.size() == kMaxLayers) return;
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
