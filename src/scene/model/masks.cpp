#include "scene/model/masks.h"

#include <fmt/core.h>

#include "core/text.h"
#include "scene/measurement/measured.h"
#include "scene/measurement/measurements.h"
#include "scene/model/anatomy.h"
#include "scene/model/cutting.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

/// What the 3D view of the series shows: neither cut, nor clipped, nor transparent.
Region keptOf(const Scene& scene, const LoadedSeries& layer, Job& job) {
    const ViewportId view =
        scene.inUse([&](const Viewport& own) { return own.isVolume() && own.base().displaySet == layer.displaySet; });
    const auto closed = std::ranges::find_if(scene.closedViewports, [&](const Viewport& own) {
        return own.isVolume() && own.base().displaySet == layer.displaySet;
    });
    const Layer shown =
        view != kNoViewport
            ? scene.layerOf(view)
            : (closed != scene.closedViewports.end() ? closed->base() : layerShowing(scene, layer.displaySet));
    const auto isVisible = visibilityIn(shown.volumeProperty);
    const ClipRegion clip = view != kNoViewport ? clipRegionOf(scene, view) : ClipRegion{};
    const Geometry& geometry = layer.volume->geometry();
    const Region left =
        regionWithin(clip, geometry) - resampled(*removedUnder(layer.volume, layer.mask(), anatomyUsesOf(shown), job),
                                                 Geometry(layer.grid()), geometry);
    job.beginStage("Collecting masks", 0);
    return {geometry.size(), [&](int j, int k, Region::Runs& runs) {
                job.throwIfCancelled();
                for (const Region::Run& run : left.row(j, k))
                    Region::addWhere(runs, run.first, run.end, [&](int i) {
                        return isVisible(layer.volume->valueAt({i, j, k}));
                    });
            }};
}

bool isExported(const Segment& segment) {
    return segment.isShown && !segment.isCut;
}

bool isRegionOf(const Annotation& annotation, const LoadedSeries& layer) {
    return annotation.displaySet == layer.displaySet && annotation.isWhole() &&
           (annotation.isClosed() || annotation.kind == AnnotationKind::Sphere);
}

bool hasMasks(const Scene& scene, const LoadedSeries& layer) {
    return layer.mask() || std::ranges::any_of(layer.segments(), isExported) ||
           std::ranges::any_of(scene.annotations,
                               [&](const Annotation& annotation) { return isRegionOf(annotation, layer); });
}

}  // namespace

std::function<bool(double)> visibilityIn(const VolumeProperty& presentation) {
    const auto from = [](double lowest) { return [lowest](double value) { return value >= lowest; }; };
    if (presentation.mode == RenderMode::Minip)
        return [high = presentation.projectionWindow.high()](double value) { return value < high; };
    if (presentation.info().isProjection()) return from(std::nextafter(presentation.projectionWindow.low(), INFINITY));
    if (presentation.mode == RenderMode::Band)
        return [band = presentation.band.opaque](double value) { return band.contains(value); };
    if (presentation.mode == RenderMode::Iso)
        return from(std::ranges::min(presentation.isosurfaces, {}, &Isosurface::value).value);
    return [&presentation](double value) {
        return presentation.function.at(value).opacityPerMm > kLeastShownOpacityPerMm;
    };
}

std::vector<Segment> masksOf(const Scene& scene, const LoadedSeries& layer, Job& job) {
    const auto geometry = std::make_shared<const Geometry>(layer.volume->geometry());
    std::vector<Segment> masks;
    const auto add = [&](const std::string& name, const Colour& colour, const SegmentCoding& coding, Region region) {
        masks.push_back({0, 0, name, colour, coding, geometry, std::make_shared<const Region>(std::move(region))});
    };
    const bool isOnShow = layer.frame == seriesOf(scene, layer.displaySet).frame;
    if (isOnShow && layer.mask())
        add("Kept in 3D", {0.95, 0.85, 0.6}, {.algorithmName = "Trivox"}, keptOf(scene, layer, job));
    for (const Segment& segment : layer.segments()) {
        if (!isExported(segment) || (segment.frame ? *segment.frame != layer.frame : !isOnShow)) continue;
        masks.push_back(segment);
        std::tie(masks.back().region, masks.back().geometry) = std::pair(segment.on(*geometry), geometry);
    }
    for (const Annotation& annotation : scene.annotations) {
        job.throwIfCancelled();
        if (!isRegionOf(annotation, layer) || otherFrameOf(annotation, layer) != nullptr) continue;
        const std::string name =
            annotation.label.empty() ? fmt::format("{} {}", annotation.info().label, annotation.id) : annotation.label;
        const std::string slab = measurementsOf(scene, annotation)[0].slabText();
        add(joined({name, slab.empty() ? "" : "middle of " + slab}, ", "), {1, 0.85, 0.2},
            {.algorithm = SegmentAlgorithm::Manual}, regionOf(annotation, *layer.volume, {}));
    }
    std::erase_if(masks, [](const Segment& mask) { return mask.region->isEmpty(); });
    return masks;
}

std::vector<LoadedSeries> maskedLayersOf(const Scene& scene) {
    std::vector<LoadedSeries> layers;
    const auto add = [&](const LoadedSeries& layer) {
        const auto isSame = [&](const LoadedSeries& other) {
            return other.displaySet == layer.displaySet && other.frame == layer.frame;
        };
        if (std::ranges::none_of(layers, isSame)) layers.push_back(layer);
    };
    for (const Viewport& viewport : scene.viewports) {
        for (const Layer* fused : viewport.fused()) {
            if (std::ranges::any_of(fused->segments(), isExported)) add(seriesOf(scene, fused->displaySet));
        }
        const LoadedSeries& layer = seriesOf(scene, viewport.base().displaySet);

        if (hasMasks(scene, layer)) add(layer);
        for (const Annotation& annotation : scene.annotations) {
            if (isRegionOf(annotation, layer) && otherFrameOf(annotation, layer) != nullptr)
                add(layerAsMeasured(annotation, layer));
        }
    }
    return layers;
}

}  // namespace trivox
