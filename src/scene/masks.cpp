#include "scene/masks.h"

#include <fmt/core.h>

#include "core/text.h"
#include "scene/figures.h"
#include "scene/layers.h"
#include "scene/measured.h"
#include "scene/slicing.h"

namespace trivox {
namespace {

/// Gives each voxel to the mask whose number, from 1, `numberAt` returns for its centre.
void share(const Geometry& geometry, std::span<Mask> masks, const std::function<int(const PatientPoint&)>& numberAt,
           Job& job) {
    const Index3 size = geometry.size();
    std::vector<std::vector<std::pair<int, Mask::Run>>> slices(size.z);
    job.beginStage("Collecting masks", size.z);
    parallelFor(size.z, [&](int k) {
        for (int j = 0; j < size.y; ++j) {
            const PatientPoint first = geometry.patientFromVoxel({0, 1.0 * j, 1.0 * k});
            const Vec3 step = geometry.patientFromVoxel({1, 1.0 * j, 1.0 * k}) - first;
            for (int i = 0, before = 0; i < size.x; ++i) {
                const int number = numberAt(first + step * (1.0 * i));
                const glm::u16vec3 voxel(i, j, k);
                if (number > 0 && number != before)
                    slices[k].emplace_back(number, Mask::Run{voxel.z, voxel.y, voxel.x, voxel.x});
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

void addRuns(const Region& region, Mask& mask) {
    region.forEachRun([&](const Region::Run& run, int j, int k) {
        mask.runs.push_back({static_cast<std::uint16_t>(k), static_cast<std::uint16_t>(j), run.first, run.end});
    });
}

/// Whether a value leaves a trace in the picture.
std::function<bool(double)> visibilityIn(const VolumeLook& look) {
    const auto from = [](double lowest) { return [lowest](double value) { return value >= lowest; }; };
    if (look.mode == RenderMode::Minip)
        return [high = look.projectionWindow.high()](double value) { return value < high; };
    if (look.info().isProjection()) return from(std::nextafter(look.projectionWindow.low(), INFINITY));
    if (look.mode == RenderMode::Band) return [band = look.band.opaque](double value) { return band.contains(value); };
    if (look.mode == RenderMode::Iso) return from(std::ranges::min(look.isosurfaces, {}, &Isosurface::value).value);
    return [&look](double value) { return look.function.at(value).opacityPerMm > kLeastShownOpacityPerMm; };
}

/// What the 3D view of the series shows: neither cut, nor clipped, nor transparent.
Mask keptOf(const Scene& scene, const Layer& layer, Job& job) {
    const Layer* shown = &layer;
    for (const View& view : scene.views) {
        if (view.volume() != nullptr && scene.layers[view.layer].displaySet == layer.displaySet)
            shown = &scene.layers[view.layer];
    }
    if (scene.volumeLayer().displaySet == layer.displaySet) shown = &scene.volumeLayer();
    const auto isVisible = visibilityIn(shown->volumeLook);
    const ClipRegion clip = clipRegionOf(scene, *shown);
    const Geometry& geometry = layer.volume->geometry();
    // Cuts are made on the display grid.
    const Geometry display(layer.grid());
    const RegionPtr removed = layer.mask();
    Mask mask{Mask::Source::Cut, "Kept in 3D", {0.95, 0.85, 0.6}};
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

std::vector<Mask> labelsOf(const Layer& layer, const Layer& fused, Job& job) {
    std::vector<Mask> masks;
    masks.reserve(fused.labels.looks.size());
    for (const LabelLook& look : fused.labels.looks) masks.push_back({Mask::Source::Labels, look.name, look.colour});
    for (const VolumePtr& sheet : fused.labels.map->sheets) {
        share(
            layer.volume->geometry(), masks,
            [&, motion = motionBetween(layer, fused)](const PatientPoint& point) {
                const auto voxel = sheet->geometry().nearestVoxel(motion(point));
                const int number = voxel ? static_cast<int>(sheet->valueAt(*voxel)) : 0;
                return number > 0 && fused.labels.looks[number - 1].isShown ? number : 0;
            },
            job);
    }
    return masks;
}

bool isRegionOf(const Annotation& annotation, const Layer& layer) {
    return annotation.displaySet == layer.displaySet && annotation.isWhole() &&
           (annotation.isClosed() || annotation.kind == AnnotationKind::Sphere);
}

bool hasMasks(const Scene& scene, const Layer& layer) {
    return layer.mask() ||
           std::ranges::any_of(fusedOnto(scene, layer),
                               [](const Layer* fused) { return fused->labels.map != nullptr; }) ||
           std::ranges::any_of(scene.annotations,
                               [&](const Annotation& annotation) { return isRegionOf(annotation, layer); });
}

}  // namespace

std::vector<Mask> masksOf(const Scene& scene, const Layer& layer, Job& job) {
    std::vector<Mask> masks;
    const bool isOnShow = layer.frame == layerOfDisplaySet(scene, layer.displaySet).frame;
    if (isOnShow && layer.mask()) masks.push_back(keptOf(scene, layer, job));
    for (const Layer* fused : fusedOnto(scene, layer)) {
        if (isOnShow && fused->labels.map) std::ranges::move(labelsOf(layer, *fused, job), std::back_inserter(masks));
    }
    for (const Annotation& annotation : scene.annotations) {
        job.throwIfCancelled();
        if (!isRegionOf(annotation, layer) || otherFrameOf(annotation, layer) != nullptr) continue;
        const std::string name =
            annotation.label.empty() ? fmt::format("{} {}", annotation.info().label, annotation.id) : annotation.label;
        const std::string slab = figuresOf(scene, annotation)[0].slabText();
        masks.push_back(
            {Mask::Source::Drawn, joined({name, slab.empty() ? "" : "middle of " + slab}, ", "), {1, 0.85, 0.2}});
        addRuns(regionOf(annotation, *layer.volume, {}), masks.back());
    }
    std::erase_if(masks, [](const Mask& mask) { return mask.runs.empty(); });
    return masks;
}

std::vector<Layer> maskedLayersOf(const Scene& scene) {
    std::vector<Layer> layers;
    const auto add = [&](const Layer& layer) {
        const auto isSame = [&](const Layer& other) {
            return other.displaySet == layer.displaySet && other.frame == layer.frame;
        };
        if (std::ranges::none_of(layers, isSame)) layers.push_back(layer);
    };
    for (const View& view : scene.views) {
        const Layer& layer = layerOfDisplaySet(scene, scene.layers[view.layer].displaySet);
        if (hasMasks(scene, layer)) add(layer);
        for (const Annotation& annotation : scene.annotations) {
            if (isRegionOf(annotation, layer) && otherFrameOf(annotation, layer) != nullptr)
                add(layerAsMeasured(annotation, layer));
        }
    }
    return layers;
}

}  // namespace trivox
