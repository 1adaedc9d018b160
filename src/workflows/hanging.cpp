#include "workflows/hanging.h"

#include <fmt/format.h>

#include "io/presets/colour_spaces.h"
#include "scene/comparison.h"
#include "scene/defaults.h"
#include "scene/layers.h"
#include "scene/slicing.h"
#include "scene/views.h"
#include "workflows/open.h"

namespace trivox {
namespace {

bool isVolume(const Series& series) {
    return !series.isScout && !series.isColour && series.segments.empty() && series.geometry.size().z > 1;
}

/// The best volume of those that `fits`: one with an SUV, then the largest. Null when there is none.
SeriesPtr bestOf(const Scan& scan, const std::function<bool(const Series&)>& fits) {
    const auto rankOf = [](const SeriesPtr& s) {
        return std::pair(s->suvBwFactor.has_value(), voxelCount(s->geometry.size()));
    };
    SeriesPtr best;
    for (const SeriesPtr& series : scan.series) {
        if (isVolume(*series) && fits(*series) && (!best || rankOf(series) > rankOf(best))) best = series;
    }
    return best;
}

SeriesPtr partnerOf(const Scan& scan, const Series& series) {
    return !isVolume(series) ? nullptr : bestOf(scan, [&](const Series& other) {
        return canShareScene(series, other) &&
               (isEmission(series) ? other.modality == "CT" || other.modality == "MR" : isEmission(other));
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

SeriesPtr firstSeriesOf(const Scan& scan) {
    SeriesPtr first = largestSeries(scan);
    const Identity& patient = first->identity;
    std::string latest = patient.studyDate;
    const auto isOfPatient = [&](const Series& series) {
        return !patient.patientId.empty() && series.identity.patientId == patient.patientId;
    };
    for (const SeriesPtr& series : scan.series) {
        if (isVolume(*series) && isOfPatient(*series)) latest = std::max(latest, series->identity.studyDate);
    }
    if (latest != patient.studyDate)
        first = bestOf(
            scan, [&](const Series& series) { return isOfPatient(series) && series.identity.studyDate == latest; });
    const SeriesPtr pet =
        bestOf(scan, [&](const Series& series) { return series.modality == "PT" && canShareScene(series, *first); });
    return pet ? pet : first;
}

SeriesPtr priorOf(const Scan& scan, const Series& series) {
    const Identity& own = series.identity;
    const auto isEarlier = [&](const Series& other) {
        return !own.patientId.empty() && other.identity.patientId == own.patientId &&
               !areOfDifferentPatients(series, other) && other.modality == series.modality &&
               !other.identity.studyDate.empty() && other.identity.studyDate < own.studyDate;
    };
    std::string latest;
    for (const SeriesPtr& other : scan.series) {
        if (isVolume(*other) && isEarlier(*other)) latest = std::max(latest, other->identity.studyDate);
    }
    return bestOf(scan, [&](const Series& other) { return isEarlier(other) && other.identity.studyDate == latest; });
}

SeriesPtr labelSeriesOf(const Scan& scan) {
    const auto named =
        std::ranges::find_if(scan.series, [](const SeriesPtr& series) { return !series->segments.empty(); });
    return named != scan.series.end() ? *named : largestSeries(scan);
}

Layer loadLayer(const SeriesPtr& series, const FrameCache& cache, std::vector<std::string>& warnings, Job& job) {
    const LoadedFrame loaded = cache.load(*series, 0, job);
    job.beginStage("Preparing", 0);
    warnings.insert(warnings.end(), loaded.warnings.begin(), loaded.warnings.end());
    Layer layer = layerOf(series, 0, loaded);
    if (suvFactorOf(layer)) {
        chooseMode(layer, RenderMode::Mip);
        showSuvUpTo(layer, kUsualTopSuv);
        layer.sliceLook.isInverted = layer.volumeLook.isProjectionInverted = true;
    }
    return layer;
}

Layer loadLabelLayer(const SeriesPtr& series, const FrameCache& cache, Job& job) {
    if (series->isColour)
        throw FileError(series->source, "it is in colour, so it is no label map", "Export the labels as numbers.");
    const LoadedFrame loaded = cache.load(*series, 0, job);
    std::vector<VolumePtr> frames{loaded.volume};
    for (const Segment& segment : series->segments) {
        while (std::ssize(frames) <= std::min(segment.frame, series->frameCount - 1))
            frames.push_back(cache.load(*series, static_cast<int>(frames.size()), job).volume);
    }
    Layer layer = layerOf(series, 0, loaded);
    layer.labels.map = std::make_shared<const LabelMap>(LabelMap::of(series->source, frames, job));
    for (const LabelMap::Entry& entry : layer.labels.map->entries) {
        LabelLook look{fmt::format("Label {}", entry.value),
                       labelColour(static_cast<int>(layer.labels.looks.size()) + 1)};
        for (const Segment& segment : series->segments) {
            if (segment.value == entry.value && segment.frame == entry.sheet)
                look = {segment.name.empty() ? look.name : segment.name, segment.colour.value_or(look.colour)};
        }
        layer.labels.looks.push_back(look);
    }
    return layer;
}

Hanging loadHanging(const Scan& scan, const SeriesPtr& series, bool wantsPet, const FrameCache& cache, Job& job) {
    Hanging hanging;
    hanging.base = loadLayer(series, cache, hanging.warnings, job);
    // What only goes with the series must not keep it from opening.
    const auto attempt = [&](const auto& load) {
        try {
            hanging.fused.push_back(load());
        } catch (const FileError& error) {
            hanging.warnings.emplace_back(error.what());
        }
    };
    if (const SeriesPtr partner = wantsPet || isEmission(*series) ? partnerOf(scan, *series) : nullptr) {
        attempt([&] { return loadLayer(partner, cache, hanging.warnings, job); });
        if (isEmission(*series) && !hanging.fused.empty()) std::swap(hanging.base, hanging.fused[0]);
    }
    constexpr std::size_t kMostUnasked = 4;
    for (const SeriesPtr& other : scan.series) {
        if (!other->segments.empty() && other != series && canShareScene(*other, *series) &&
            hanging.fused.size() < kMostUnasked)
            attempt([&] { return loadLabelLayer(other, cache, job); });
    }
    return hanging;
}

void hang(Scene& scene, const Hanging& hanging) {
    showInMainViews(scene, hanging.base);
    fuseAll(scene, 0, hanging);
    if (!hanging.fused.empty() && isEmission(*hanging.fused[0].series) && !hanging.fused[0].labels.map) {
        const std::size_t active = scene.activeView;
        showInView(scene, kMainSlices, hanging.fused[0]);
        scene.activeView = active;
        scene.volumeView().camera.isOrthographic = true;
    }
    settleViews(Scene(scene), scene);
}

void hangBeside(Scene& scene, const Hanging& hanging) {
    const bool isNew = std::ranges::count(scene.layers, hanging.base.series, &Layer::series) == 0;
    compareWith(scene, hanging.base);
    for (const std::size_t view : comparedViews(scene)) {
        if (scene.layerOf(view).series != hanging.base.series) continue;
        fuseAll(scene, view, hanging);
        // With what is fused, its centre may be another.
        if (isNew && scene.layerOf(view).alignment.kind == Alignment::Kind::Centred) {
            alignSeries(scene, hanging.base.series, {});
            alignRoughly(scene, hanging.base.series, scene.layerOf(0));
        }
    }
}

void addLabels(Scene& scene, std::size_t view, const Layer& labels) {
    const Layer& base = scene.layerOf(view);
    const Series& own = *labels.series;
    if (!own.frameOfReferenceUid.empty() && !base.series->frameOfReferenceUid.empty() &&
        own.frameOfReferenceUid != base.series->frameOfReferenceUid)
        throw FileError(own.source, "the labels were drawn in another frame of reference",
                        "Open the series that they belong to.");
    if (own.hasOrientation != base.series->hasOrientation && labels.grid() != base.grid())
        throw FileError(own.source, "of the labels and the volume, only one says how it lies in the patient",
                        "Export both in one format.");
    const auto isInside = [&](const LabelMap::Entry& entry) { return extentOf(scene, base).contains(entry.inside); };
    if (std::ranges::none_of(labels.labels.map->entries, isInside))
        throw FileError(own.source, "all its labels lie outside the volume", "Open the series that they belong to.");
    fuse(scene, view, labels);
}

}  // namespace trivox
