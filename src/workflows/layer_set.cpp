#include "workflows/layer_set.h"

#include <fmt/format.h>

#include "core/text.h"
#include "io/presets/colour_spaces.h"
#include "scene/layout/arrangements.h"
#include "scene/layout/comparison.h"
#include "scene/layout/positions.h"
#include "scene/layout/viewports.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/slicing.h"
#include "workflows/open.h"

namespace trivox {
namespace {

bool isVolume(const DisplaySet& displaySet) {
    return !displaySet.isScout && !displaySet.isColour && displaySet.segments.empty() &&
           displaySet.geometry.size().z > 1;
}

/// The best volume of those that `fits`: one with an SUV, then the largest. Null when there is none.
DisplaySetPtr bestOf(const Catalogue& catalogue, const std::function<bool(const DisplaySet&)>& fits) {
    const auto rankOf = [](const DisplaySetPtr& s) {
        return std::pair(s->suvBwFactor.has_value(), voxelCount(s->geometry.size()));
    };
    DisplaySetPtr best;
    for (const DisplaySetPtr& displaySet : catalogue.displaySets) {
        if (isVolume(*displaySet) && fits(*displaySet) && (!best || rankOf(displaySet) > rankOf(best)))
            best = displaySet;
    }
    return best;
}

DisplaySetPtr partnerOf(const Catalogue& catalogue, const DisplaySet& displaySet) {
    return !isVolume(displaySet) ? nullptr : bestOf(catalogue, [&](const DisplaySet& other) {
        return shareFrameOfReference(displaySet, other) &&
               (isEmission(displaySet) ? other.modality == "CT" || other.modality == "MR" : isEmission(other));
    });
}

/// Steps of the golden angle round the hues keep neighbours apart, however many there are.
Colour labelColour(int value) {
    return colourOfHsv({0.381966 * (value - 1), value % 2 == 0 ? 0.55 : 0.75, value % 3 == 0 ? 0.8 : 0.98});
}

/// What only goes with the series must not keep it from opening.
void addIfItLoads(LayerSet& layerSet, const std::function<Layer()>& load) {
    try {
        layerSet.fused.push_back(load());
    } catch (const FileError& error) {
        layerSet.warnings.emplace_back(error.what());
    }
}

void addLabelMaps(const Catalogue& catalogue, LayerSet& layerSet, const VolumeStore& store, Job& job) {
    constexpr std::size_t kMostUnasked = 4;
    const DisplaySetPtr base = layerSet.base.displaySet;
    for (const DisplaySetPtr& other : catalogue.displaySets) {
        const bool liesOnIt = other->segmentedImage ? !other->belongsElsewhere(*layerSet.base.slices)
                                                    : shareFrameOfReference(*other, *base);
        if (other->segments.empty() || other == base || !liesOnIt) continue;
        if (layerSet.fused.size() < kMostUnasked) {
            addIfItLoads(layerSet, [&] { return loadLabelLayer(other, store, job); });
        } else {
            layerSet.warnings.push_back(printable(other->source.string()) +
                                        " is a further segmentation of this series. It is not shown until you add it.");
        }
    }
}

void fuseAll(Scene& scene, ViewportId view, const LayerSet& layerSet) {
    for (const Layer& layer : layerSet.fused) fuse(scene, view, layer);
}

}  // namespace

LayerSet withAllWarnings(LayerSet layerSet) {
    const auto add = [&](const Layer& layer) {
        std::ranges::remove_copy(layer.displaySet->warnings, std::back_inserter(layerSet.warnings),
                                 layer.displaySet->calibration.warning());
    };
    add(layerSet.base);
    std::ranges::for_each(layerSet.fused, add);
    return layerSet;
}

DisplaySetPtr firstDisplaySetOf(const Catalogue& catalogue) {
    DisplaySetPtr first = largestDisplaySet(catalogue);
    const Identity& patient = first->identity;
    std::string latest = patient.studyDate;
    const auto isOfPatient = [&](const DisplaySet& displaySet) {
        return matchPatients(displaySet.identity, patient) == PatientMatch::Same;
    };
    for (const DisplaySetPtr& displaySet : catalogue.displaySets) {
        if (isVolume(*displaySet) && isOfPatient(*displaySet))
            latest = std::max(latest, displaySet->identity.studyDate);
    }
    if (latest != patient.studyDate)
        first = bestOf(catalogue, [&](const DisplaySet& displaySet) {
            return isOfPatient(displaySet) && displaySet.identity.studyDate == latest;
        });
    const DisplaySetPtr pet = bestOf(catalogue, [&](const DisplaySet& displaySet) {
        return displaySet.modality == "PT" && shareFrameOfReference(displaySet, *first);
    });
    return pet ? pet : first;
}

DisplaySetPtr priorOf(const Catalogue& catalogue, const DisplaySet& displaySet) {
    const Identity& own = displaySet.identity;
    const auto isEarlier = [&](const DisplaySet& other) {
        return matchPatients(own, other.identity) == PatientMatch::Same && other.modality == displaySet.modality &&
               !other.identity.studyDate.empty() && other.identity.studyDate < own.studyDate;
    };
    std::string latest;
    for (const DisplaySetPtr& other : catalogue.displaySets) {
        if (isVolume(*other) && isEarlier(*other)) latest = std::max(latest, other->identity.studyDate);
    }
    return bestOf(catalogue,
                  [&](const DisplaySet& other) { return isEarlier(other) && other.identity.studyDate == latest; });
}

Layer loadLayer(const DisplaySetPtr& displaySet, const VolumeStore& store, std::vector<std::string>& warnings, Job& job,
                int frame) {
    const LoadedFrame loaded = store.load(displaySet, frame, job);
    job.beginStage("Preparing", 0);
    warnings.insert(warnings.end(), loaded.warnings.begin(), loaded.warnings.end());
    return readingLayerOf(displaySet, frame, loaded);
}

Layer loadLabelLayer(const DisplaySetPtr& displaySet, const VolumeStore& store, Job& job) {
    if (displaySet->isColour)
        throw FileError(displaySet->source, "it is in colour, so it is no label map", "Export the labels as numbers.");
    const LoadedFrame loaded = store.load(displaySet, 0, job);
    std::vector<VolumePtr> frames{loaded.volume};
    for (const Segment& segment : displaySet->segments) {
        while (std::ssize(frames) <= std::min(segment.frame, displaySet->frameCount - 1))
            frames.push_back(store.load(displaySet, static_cast<int>(frames.size()), job).volume);
    }
    Layer layer = layerOf(displaySet, 0, loaded);
    layer.isLabelMap = true;
    layer.labels.map = std::make_shared<const LabelMap>(LabelMap::of(displaySet->source, frames, job));
    for (const LabelMap::Entry& entry : layer.labels.map->entries) {
        LabelStyle presentation{fmt::format("Label {}", entry.value),
                                labelColour(static_cast<int>(layer.labels.styles.size()) + 1)};
        for (const Segment& segment : displaySet->segments) {
            if (segment.value == entry.value && segment.frame == entry.sheet)
                presentation = {segment.name.empty() ? presentation.name : segment.name,
                                segment.colour.value_or(presentation.colour)};
        }
        layer.labels.styles.push_back(presentation);
    }
    return layer;
}

LayerSet loadWithLabels(const Catalogue& catalogue, const DisplaySetPtr& displaySet, const VolumeStore& store, Job& job,
                        int frame) {
    LayerSet layerSet;
    layerSet.base = loadLayer(displaySet, store, layerSet.warnings, job, frame);
    addLabelMaps(catalogue, layerSet, store, job);
    return layerSet;
}

LayerSet loadLayerSet(const Catalogue& catalogue, const DisplaySetPtr& displaySet, bool wantsPet,
                      const VolumeStore& store, Job& job) {
    LayerSet layerSet;
    layerSet.base = loadLayer(displaySet, store, layerSet.warnings, job);
    if (const DisplaySetPtr partner =
            wantsPet || isEmission(*displaySet) ? partnerOf(catalogue, *displaySet) : nullptr) {
        addIfItLoads(layerSet, [&] { return loadLayer(partner, store, layerSet.warnings, job); });
        if (isEmission(*displaySet) && !layerSet.fused.empty()) std::swap(layerSet.base, layerSet.fused[0]);
    }
    addLabelMaps(catalogue, layerSet, store, job);
    return layerSet;
}

void showLayers(Scene& scene, const LayerSet& layerSet) {
    if (scene.isEmpty()) {
        scene = sceneOf(layerSet.base);
    } else {
        showSeries(scene, layerSet.base);
    }
    const ViewportId view = scene.activeViewport;
    fuseAll(scene, view, layerSet);
    if (layerSet.fused.empty() || !isEmission(*layerSet.fused[0].displaySet) || layerSet.fused[0].isLabelMap) return;
    const ViewportId volume = scene.active().isStack() ? kNoViewport : fourViewsOf(scene)[3];
    if (volume == kNoViewport) return;
    Viewport projection = makeViewport(scene, {layerSet.fused[0]}, ViewportKind::Volume);
    projection.sync = scene.viewport(volume).sync;
    projection.volume()->camera.isOrthographic = true;
    projection.position =
        motionBetween(scene.layerOf(view), seriesOf(scene, projection.base().displaySet))(crosshairOf(scene, view));
    replaceViewport(scene, volume, std::move(projection));
}

void showLayersInCell(Scene& scene, std::size_t cell, const LayerSet& layerSet) {
    fuseAll(scene, showInCell(scene, cell, layerSet.base), layerSet);
}

void showLayersBeside(Scene& scene, const LayerSet& layerSet) {
    const ViewportId view = addComparedView(scene, layerSet.base);
    // First, since what is fused may give it another centre.
    fuseAll(scene, view, layerSet);
    alignComparedView(scene, view);
}

void addLabels(Scene& scene, ViewportId view, const Layer& labels) {
    const Layer& base = scene.layerOf(view);
    const DisplaySet& own = *labels.displaySet;
    if (own.segmentedImage && (!base.slices || own.belongsElsewhere(*base.slices)))
        throw FileError(own.source, "the segmentation was drawn on another image",
                        "Open the image that it belongs to.");
    if (!own.frameOfReferenceUid.empty() && !base.displaySet->frameOfReferenceUid.empty() &&
        own.frameOfReferenceUid != base.displaySet->frameOfReferenceUid)
        throw FileError(own.source, "the labels were drawn in another frame of reference",
                        "Open the series that they belong to.");
    if (own.hasOrientation != base.displaySet->hasOrientation && labels.grid() != base.grid())
        throw FileError(own.source, "of the labels and the volume, only one says how it lies in the patient",
                        "Export both in one format.");
    const auto isInside = [&](const LabelMap::Entry& entry) {
        return scene.viewport(view).extent().contains(entry.inside);
    };
    if (std::ranges::none_of(labels.labels.map->entries, isInside))
        throw FileError(own.source, "all its labels lie outside the volume", "Open the series that they belong to.");
    fuse(scene, view, labels);
}

}  // namespace trivox
