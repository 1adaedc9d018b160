#include "scene/model/masks.h"

#include <fmt/core.h>

#include "core/text.h"
#include "scene/measurement/measured.h"
#include "scene/measurement/measurements.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

/// Gives each voxel to the mask whose number, from 1, `numberAt` returns for its centre.
void share(const Geometry& geometry, std::span<NamedMask> masks,
           const std::function<int(const PatientPoint&)>& numberAt, Job& job) {
    const Index3 size = geometry.size();
    std::vector<std::vector<std::pair<int, NamedMask::Run>>> slices(size.z);
    job.beginStage("Collecting masks", size.z);
    parallelFor(size.z, [&](int k) {
        for (int j = 0; j < size.y; ++j) {
            const PatientPoint first = geometry.patientFromVoxel({0, 1.0 * j, 1.0 * k});
            const Vec3 step = geometry.patientFromVoxel({1, 1.0 * j, 1.0 * k}) - first;
            for (int i = 0, before = 0; i < size.x; ++i) {
                const int number = numberAt(first + step * (1.0 * i));
                const glm::u16vec3 voxel(i, j, k);
                if (number > 0 && number != before)
                    slices[k].emplace_back(number, NamedMask::Run{voxel.z, voxel.y, voxel.x, voxel.x});
                if (number > 0) ++slices[k].back().second.end;
                before = number;
            }
        }
        job.advance();
    });
    for (const auto& slice : slices) {
        for (const auto& [number, run] : slice) masks[number - 1].runs.push_back(run);
    }
}

void addRuns(const Region& region, NamedMask& mask) {
    region.forEachRun([&](const Region::Run& run, int j, int k) {
        mask.runs.push_back({static_cast<std::uint16_t>(k), static_cast<std::uint16_t>(j), run.first, run.end});
    });
}

/// Whether a value leaves a trace in the picture.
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

/// What the 3D view of the series shows: neither cut, nor clipped, nor transparent.
NamedMask keptOf(const Scene& scene, const LoadedSeries& layer, Job& job) {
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
    // Cuts are made on the display grid.
    const Geometry display(layer.grid());
    const RegionPtr removed = layer.mask();
    NamedMask mask{NamedMask::Source::Cut, "Kept in 3D", {0.95, 0.85, 0.6}};
    share(
        geometry, {&mask, 1},
        [&](const PatientPoint& point) {
            const auto cell = display.nearestVoxel(point);
            const auto isInside = [&](const Plane& plane) { return plane.distanceMm(point) >= 0; };
            if (!cell || removed->contains(*cell) || !std::ranges::all_of(clip.halfSpaces, isInside) ||
                (clip.wedge && std::ranges::none_of(*clip.wedge, isInside)))
                return 0;
            return isVisible(layer.volume->valueAt(geometry.nearestVoxel(point).value_or(Index3(0)))) ? 1 : 0;
        },
        job);
    return mask;
}

std::vector<NamedMask> labelsOf(const LoadedSeries& layer, const LoadedSeries& fused, Job& job) {
    std::vector<NamedMask> masks;
    masks.reserve(fused.labels.styles.size());
    for (const LabelStyle& presentation : fused.labels.styles)
        masks.push_back({NamedMask::Source::Labels, presentation.name, presentation.colour});
    for (const VolumePtr& sheet : fused.labels.map->sheets) {
        share(
            layer.volume->geometry(), masks,
            [&, motion = motionBetween(layer, fused)](const PatientPoint& point) {
                const auto voxel = sheet->geometry().nearestVoxel(motion(point));
                const int number = voxel ? static_cast<int>(sheet->valueAt(*voxel)) : 0;
                return number > 0 && fused.labels.styles[number - 1].isShown ? number : 0;
            },
            job);
    }
    return masks;
}

bool isRegionOf(const Annotation& annotation, const LoadedSeries& layer) {
    return annotation.displaySet == layer.displaySet && annotation.isWhole() &&
           (annotation.isClosed() || annotation.kind == AnnotationKind::Sphere);
}

/// Those that some viewport shows over it.
std::vector<const LoadedSeries*> labelMapsOver(const Scene& scene, const LoadedSeries& base) {
    std::vector<const LoadedSeries*> maps;
    for (const Viewport& viewport : scene.viewports) {
        if (viewport.base().displaySet != base.displaySet) continue;
        for (const Layer* fused : viewport.fused()) {
            if (fused->isLabelMap && std::ranges::count(maps, fused->displaySet, &LoadedSeries::displaySet) == 0)
                maps.push_back(fused);
        }
    }
    return maps;
}

bool hasMasks(const Scene& scene, const LoadedSeries& layer) {
    return layer.mask() || !labelMapsOver(scene, layer).empty() ||
           std::ranges::any_of(scene.annotations,
                               [&](const Annotation& annotation) { return isRegionOf(annotation, layer); });
}

}  // namespace

std::vector<NamedMask> masksOf(const Scene& scene, const LoadedSeries& layer, Job& job) {
    std::vector<NamedMask> masks;
    const bool isOnShow = layer.frame == seriesOf(scene, layer.displaySet).frame;
    if (isOnShow && layer.mask()) masks.push_back(keptOf(scene, layer, job));
    for (const LoadedSeries* fused : labelMapsOver(scene, layer)) {
        if (isOnShow) std::ranges::move(labelsOf(layer, *fused, job), std::back_inserter(masks));
    }
    for (const Annotation& annotation : scene.annotations) {
        job.throwIfCancelled();
        if (!isRegionOf(annotation, layer) || otherFrameOf(annotation, layer) != nullptr) continue;
        const std::string name =
            annotation.label.empty() ? fmt::format("{} {}", annotation.info().label, annotation.id) : annotation.label;
        const std::string slab = measurementsOf(scene, annotation)[0].slabText();
        masks.push_back(
            {NamedMask::Source::Drawn, joined({name, slab.empty() ? "" : "middle of " + slab}, ", "), {1, 0.85, 0.2}});
        addRuns(regionOf(annotation, *layer.volume, {}), masks.back());
    }
    std::erase_if(masks, [](const NamedMask& mask) { return mask.runs.empty(); });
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
