#include "workflows/hanging.h"

#include <fmt/format.h>

#include "core/text.h"
#include "io/presets/colour_spaces.h"
#include "scene/comparison.h"
#include "scene/defaults.h"
#include "scene/layers.h"
#include "scene/slicing.h"
#include "scene/views.h"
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
        return canShareScene(displaySet, other) &&
               (isEmission(displaySet) ? other.modality == "CT" || other.modality == "MR" : isEmission(other));
    });
}

/// Steps of the golden angle round the hues keep neighbours apart, however many there are.
Colour labelColour(int value) {
    return colourOfHsv({0.381966 * (value - 1), value % 2 == 0 ? 0.55 : 0.75, value % 3 == 0 ? 0.8 : 0.98});
}

void fuseAll(Scene& scene, std::size_t view, const Hanging& hanging) {
    for (const Layer& layer : hanging.fused) fuse(scene, view, layer);
}

}  // namespace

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
        return displaySet.modality == "PT" && canShareScene(displaySet, *first);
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

Layer loadLayer(const DisplaySetPtr& displaySet, const VolumeStore& store, std::vector<std::string>& warnings,
                Job& job) {
    const LoadedFrame loaded = store.load(displaySet, 0, job);
    job.beginStage("Preparing", 0);
    warnings.insert(warnings.end(), loaded.warnings.begin(), loaded.warnings.end());
    Layer layer = layerOf(displaySet, 0, loaded);
    if (suvFactorOf(layer)) {
        chooseMode(layer, RenderMode::Mip);
        showSuvUpTo(layer, kUsualTopSuv);
        layer.sliceLook.isInverted = layer.volumeLook.isProjectionInverted = true;
    }
    return layer;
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
    layer.labels.map = std::make_shared<const LabelMap>(LabelMap::of(displaySet->source, frames, job));
    for (const LabelMap::Entry& entry : layer.labels.map->entries) {
        LabelLook look{fmt::format("Label {}", entry.value),
                       labelColour(static_cast<int>(layer.labels.looks.size()) + 1)};
        for (const Segment& segment : displaySet->segments) {
            if (segment.value == entry.value && segment.frame == entry.sheet)
                look = {segment.name.empty() ? look.name : segment.name, segment.colour.value_or(look.colour)};
        }
        layer.labels.looks.push_back(look);
    }
    return layer;
}

Hanging loadHanging(const Catalogue& catalogue, const DisplaySetPtr& displaySet, bool wantsPet,
                    const VolumeStore& store, Job& job) {
    Hanging hanging;
    hanging.base = loadLayer(displaySet, store, hanging.warnings, job);
    // What only goes with the series must not keep it from opening.
    const auto attempt = [&](const auto& load) {
        try {
            hanging.fused.push_back(load());
        } catch (const FileError& error) {
            hanging.warnings.emplace_back(error.what());
        }
    };
    if (const DisplaySetPtr partner =
            wantsPet || isEmission(*displaySet) ? partnerOf(catalogue, *displaySet) : nullptr) {
        attempt([&] { return loadLayer(partner, store, hanging.warnings, job); });
        if (isEmission(*displaySet) && !hanging.fused.empty()) std::swap(hanging.base, hanging.fused[0]);
    }
    constexpr std::size_t kMostUnasked = 4;
    for (const DisplaySetPtr& other : catalogue.displaySets) {
        const bool liesOnIt =
            other->segmentedImage ? !other->belongsElsewhere(*hanging.base.slices) : canShareScene(*other, *displaySet);
        if (other->segments.empty() || other == displaySet || !liesOnIt) continue;
        if (hanging.fused.size() < kMostUnasked) {
            attempt([&] { return loadLabelLayer(other, store, job); });
        } else {
            hanging.warnings.push_back(printable(other->source.string()) +
                                       " is a further segmentation of this series. It is not shown until you add it.");
        }
    }
    return hanging;
}

void hang(Scene& scene, const Hanging& hanging) {
    showInMainViews(scene, hanging.base);
    fuseAll(scene, 0, hanging);
    if (!hanging.fused.empty() && isEmission(*hanging.fused[0].displaySet) && !hanging.fused[0].labels.map) {
        const std::size_t active = scene.activeView;
        showInView(scene, kMainSlices, hanging.fused[0]);
        scene.activeView = active;
        scene.volumeView().camera.isOrthographic = true;
    }
    settleViews(Scene(scene), scene);
}

void hangBeside(Scene& scene, const Hanging& hanging) {
    const bool isNew = std::ranges::count(scene.layers, hanging.base.displaySet, &Layer::displaySet) == 0;
    compareWith(scene, hanging.base);
    for (const std::size_t view : comparedViews(scene)) {
        if (scene.layerOf(view).displaySet != hanging.base.displaySet) continue;
        fuseAll(scene, view, hanging);
        // With what is fused, its centre may be another.
        if (isNew && scene.layerOf(view).alignment.kind == Alignment::Kind::Centred) {
            alignDisplaySet(scene, hanging.base.displaySet, {});
            alignRoughly(scene, hanging.base.displaySet, scene.layerOf(0));
        }
    }
}

void addLabels(Scene& scene, std::size_t view, const Layer& labels) {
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
    const auto isInside = [&](const LabelMap::Entry& entry) { return extentOf(scene, base).contains(entry.inside); };
    if (std::ranges::none_of(labels.labels.map->entries, isInside))
        throw FileError(own.source, "all its labels lie outside the volume", "Open the series that they belong to.");
    fuse(scene, view, labels);
}

}  // namespace trivox
