#include "workflows/layer_set.h"

#include <fmt/format.h>

#include "core/text.h"

#include "scene/layout/arrangements.h"
#include "scene/layout/comparison.h"
#include "scene/layout/positions.h"
#include "scene/layout/viewports.h"
#include "scene/model/dose.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/slicing.h"
#include "study/objects.h"
#include "workflows/open.h"
#include "workflows/segment_files.h"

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

/// What only goes with the series must not keep it from opening.
void addIfItLoads(LayerSet& layerSet, const std::function<Layer()>& load) {
    try {
        layerSet.fused.push_back(load());
    } catch (const FileError& error) {
        layerSet.warnings.emplace_back(error.what());
    }
}

void addSegmentsAndDose(const Catalogue& catalogue, LayerSet& layerSet, const VolumeStore& store, Job& job) {
    constexpr std::size_t kMostUnasked = 4;
    const DisplaySetPtr base = layerSet.base.displaySet;
    if (!base->segments.empty()) return;
    const auto places =
        imagePlacesOf(std::ranges::any_of(catalogue.displaySets,
                                          [](const DisplaySetPtr& own) { return own->segmentedImage.has_value(); })
                          ? base
                          : std::make_shared<const DisplaySet>());
    std::vector<DisplaySetPtr> sources;
    std::ranges::copy_if(catalogue.displaySets, std::back_inserter(sources), [&](const DisplaySetPtr& own) {
        return !own->segments.empty() &&
               (own->segmentedImage ? places.contains(*own->segmentedImage) : shareFrameOfReference(*own, *base));
    });
    std::ranges::copy_if(catalogue.objects, std::back_inserter(sources), [&](const DisplaySetPtr& own) {
        return own->kind == DisplaySetKind::StructureSet && isVolume(*base) &&
               own->object.frames.contains(base->frameOfReferenceUid) && !areOfDifferentPatients(*own, *base);
    });
    std::set<Path> files;
    for (const DisplaySetPtr& source : sources) {
        if (files.insert(source->source); files.size() > kMostUnasked) {
            layerSet.warnings.push_back(printable(source->source.string()) +
                                        " is a further segmentation of this series. It is not shown until you add it.");
            continue;
        }
        try {
            const ReadSegments read = readSegments(source, layerSet.base, job);
            changeSegments(layerSet.base, [&](Segmentation& all) { addSegments(all, read.segments); });
            std::ranges::copy(read.warnings, std::back_inserter(layerSet.warnings));
        } catch (const FileError& error) {
            layerSet.warnings.emplace_back(error.what());
        }
    }
    // Of several, any could be one beam's, or another plan's.
    std::vector<DisplaySetPtr> doses;
    std::ranges::copy_if(catalogue.displaySets, std::back_inserter(doses),
                         [&](const DisplaySetPtr& own) { return isDose(*own) && shareFrameOfReference(*own, *base); });
    if (doses.size() == 1 && base->modality == "CT" && isVolume(*base))
        addIfItLoads(layerSet, [&] { return loadLayer(doses[0], store, layerSet.warnings, job); });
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

LayerSet loadWithSegments(const Catalogue& catalogue, const DisplaySetPtr& displaySet, const VolumeStore& store,
                          Job& job, int frame, bool mayBePart) {
    const auto hasSegments = [](const DisplaySetPtr& own) { return !own->segments.empty(); };
    if (mayBePart && displaySet->loadPart && !store.find(displaySet, frame) &&
        std::ranges::none_of(catalogue.displaySets, hasSegments)) {
        const LoadedFrame part = displaySet->loadPart(1, job);
        return {readingLayerOf(displaySet, frame, part), {}, part.warnings};
    }
    LayerSet layerSet;
    layerSet.base = loadLayer(displaySet, store, layerSet.warnings, job, frame);
    addSegmentsAndDose(catalogue, layerSet, store, job);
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
    addSegmentsAndDose(catalogue, layerSet, store, job);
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
    if (layerSet.fused.empty() || !isEmission(*layerSet.fused[0].displaySet)) return;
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

}  // namespace trivox
