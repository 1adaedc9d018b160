#include "render/request.h"

#include <algorithm>

#include "render/stereo.h"
#include "scene/defaults.h"
#include "scene/layers.h"
#include "scene/slicing.h"
#include "scene/volume_views.h"

namespace trivox {

namespace {

SliceRequest sliceRequestFor(const Scene& scene, std::size_t view, PixelSize size) {
    const Layer& layer = scene.layerOf(view);
    SliceRequest request{layer.volume, {}, drawnLookOf(layer), scene.curved.slab};
    request.showsOverlayPlanes = scene.display.showsOverlayPlanes;
    request.showsShutter = scene.display.showsShutters;
    if (const SliceView* slice = scene.views[view].slice()) {
        request.frame = sliceFrameOf(scene, view, size.vec());
        request.slab = slice->slab;
    } else {
        const CurvedFrame curved(shownCurveOf(scene)->points, scene.curved, size.vec());
        request.frame = {{}, {}, curved.pixelMm(), size.vec()};
        for (int y = 0; y < size.height; ++y) request.rows.push_back(curved.rowAt(y + 0.5));
    }
    if (layer.displaySet == scene.volumeLayer().displaySet) request.highlight = scene.display.highlight;
    for (const Layer* fused : fusedOnto(scene, layer)) {
        const Rigid motion = motionBetween(layer, *fused);
        if (fused->labels.map) {
            request.labels.push_back({fused->labels, motion, fused->fusion.opacity});
        } else {
            const SliceLook look{fused->sliceLook.window, false, layer.sliceLook.interpolation, nullptr,
                                 fused->fusion.colourMap};
            request.fused.push_back({fused->volume, motion, look, fused->fusion.opacity});
        }
    }
    return request;
}

/// The upper part of the window glows in its colours.
VolumeLook glowingLookOf(const Layer& fused) {
    constexpr int kPoints = 8;
    constexpr double kFaintest = 0.35;
    const Window& window = fused.sliceLook.window;
    std::vector<TransferPoint> points;
    for (int point = 0; point <= kPoints; ++point) {
        const double rise = 1.0 * point / kPoints;
        const double share = std::lerp(kFaintest, 1.0, rise);
        points.push_back(
            {window.low() + share * window.width, colourAt(fused.fusion.colourMap, share), 0.3 * rise * rise});
    }
    VolumeLook look;
    look.function = TransferFunction(points);
    look.projectionWindow = window;
    look.lighting.isOn = false;
    return look;
}

VolumeLook solidLookOf(const Labels& labels) {
    std::vector<TransferPoint> points{{0.5, Colour(0), 0}};
    for (std::size_t index = 0; index < labels.looks.size(); ++index) {
        const LabelLook& own = labels.looks[index];
        for (const double edge : {0.5, 1.5})
            points.push_back({static_cast<double>(index) + edge, own.colour, own.isShown ? 0.9 : 0});
    }
    VolumeLook look;
    look.function = TransferFunction(points);
    look.sampling.interpolation = Interpolation::Nearest;
    look.sampling.gradient = GradientMethod::Sobel;
    return look;
}

std::vector<FusedVolume> fusedVolumesOf(const Scene& scene, const Layer& base) {
    std::vector<FusedVolume> volumes;
    for (const Layer* fused : fusedOnto(scene, base)) {
        if (!fused->fusion.isShownIn3d) continue;
        const bool isProjection = base.volumeLook.info().isProjection();
        const auto& map = fused->labels.map;
        FusedVolume added{fused->volume,
                          motionBetween(base, *fused),
                          map ? solidLookOf(fused->labels) : glowingLookOf(*fused),
                          fused->mask(),
                          fused->fusion.opacity,
                          fused->fusion.seeThrough,
                          fused->fusion.colourMap};
        added.look.stepMm = defaultStepMm(fused->grid());
        if (isProjection && !map) added.look.mode = RenderMode::Mip;
        // Half-clear solids, or a dim glow, would only look muddy.
        if (!isProjection) added.opacity = std::min(1.0, added.opacity * (map ? 3 : 1.6));
        for (const VolumePtr& volume : map ? map->sheets : std::vector{fused->volume}) {
            added.volume = volume;
            volumes.push_back(added);
        }
    }
    return volumes;
}

}  // namespace

Request requestFor(const Scene& scene, std::size_t view, PixelSize size) {
    const Layer& layer = scene.layerOf(view);
    const VolumeView* volumeView = scene.views[view].volume();
    if (volumeView == nullptr) return sliceRequestFor(scene, view, size);
    VolumeRequest request;
    request.volume = layer.volume;
    request.stereo = volumeView->stereo;
    request.camera = volumeView->camera.fittedTo(eyeSizeOf(request.stereo, size).vec());
    request.size = size;
    request.look = layer.volumeLook;
    request.background = request.look.isNegative() ? 1.0 - volumeView->background : volumeView->background;
    request.clip = clipRegionOf(scene, layer);
    request.showsCutFaces = layer.clipping.showsCutFaces;
    request.showsVolume = layer.showsVolume;
    std::ranges::copy_if(layer.surfaces, std::back_inserter(request.surfaces), &Surface::isShown);
    if (layer.lens.isOn) request.lens = layer.lens;
    const bool showsPlanes = volumeView->showsSlicePlanes && sharesCrosshair(scene, view);
    for (std::size_t other = 0; showsPlanes && other < kMainSlices; ++other)
        request.slicePlanes.push_back(planeSeenFrom(scene, view, other));
    if (showsPlanes || request.showsCutFaces)
        request.slicePlaneLook = drawnLookOf(layerOfDisplaySet(scene, layer.displaySet));
    request.removed = layer.mask();
    request.fused = fusedVolumesOf(scene, layer);
    return request;
}

}  // namespace trivox
