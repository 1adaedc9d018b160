#include "render/plan/scene_request.h"

#include <algorithm>

#include "render/passes/stereo.h"
#include "scene/layout/curved.h"
#include "scene/layout/sync.h"
#include "scene/layout/volume_views.h"
#include "scene/model/registrations.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/presenting.h"
#include "scene/presentation/slicing.h"

namespace trivox {

namespace {

SliceRequest sliceRequestFor(const Scene& scene, ViewportId view, PixelSize size) {
    const Layer& layer = scene.layerOf(view);
    SliceRequest request{layer.volume, {}, drawnPresentationOf(layer), {}};
    request.showsOverlayPlanes = scene.display.showsOverlayPlanes;
    request.showsShutter = scene.display.showsShutters;
    if (const SliceView* slice = scene.viewport(view).slice()) {
        request.frame = sliceFrameOf(scene, view, size.vec());
        request.slab = slice->slab;
        if (const PresentedImage* image = presentedImageOf(scene, view)) request.planes = image->planes;
        if (scene.display.showsIdentity) request.pages = layer.displaySet->pages;
        if (request.pages) request.page = layer.frame;
    } else {
        const CurvedFrame curved(curveOf(scene, view).points, curvedViewOf(scene, view), size.vec());
        request.slab = curvedViewOf(scene, view).slab;
        request.frame = {{}, {}, curved.pixelMm(), size.vec()};
        for (int y = 0; y < size.height; ++y) request.rows.push_back(curved.rowAt(y + 0.5));
    }
    if (layer.displaySet == scene.volumeLayer().displaySet) request.highlight = scene.display.highlight;
    for (const Layer* fused : scene.viewport(view).fused()) {
        const Rigid motion = motionBetween(layer, *fused);
        if (fused->labels.map) {
            request.labels.push_back({fused->labels, motion, fused->fusion.opacity});
        } else {
            const SlicePresentation presentation{fused->slicePresentation.window, false,
                                                 layer.slicePresentation.interpolation, nullptr,
                                                 fused->fusion.colourMap};
            request.fused.push_back({fused->volume, motion, presentation, fused->fusion.opacity});
        }
    }
    return request;
}

/// The upper part of the window glows in its colours.
VolumeProperty glowingPropertyOf(const Layer& fused) {
    constexpr int kPoints = 8;
    constexpr double kFaintest = 0.35;
    const Window& window = fused.slicePresentation.window;
    std::vector<TransferPoint> points;
    for (int point = 0; point <= kPoints; ++point) {
        const double rise = 1.0 * point / kPoints;
        const double share = std::lerp(kFaintest, 1.0, rise);
        points.push_back(
            {window.low() + share * window.width, colourAt(fused.fusion.colourMap, share), 0.3 * rise * rise});
    }
    VolumeProperty presentation;
    presentation.function = TransferFunction(points);
    presentation.projectionWindow = window;
    presentation.lighting.isOn = false;
    return presentation;
}

VolumeProperty solidPropertyOf(const Labels& labels) {
    std::vector<TransferPoint> points{{0.5, Colour(0), 0}};
    for (std::size_t index = 0; index < labels.styles.size(); ++index) {
        const LabelStyle& own = labels.styles[index];
        for (const double edge : {0.5, 1.5})
            points.push_back({static_cast<double>(index) + edge, own.colour, own.isShown ? 0.9 : 0});
    }
    VolumeProperty presentation;
    presentation.function = TransferFunction(points);
    presentation.sampling.interpolation = Interpolation::Nearest;
    presentation.sampling.gradient = GradientMethod::Sobel;
    return presentation;
}

std::vector<FusedVolume> fusedVolumesOf(const Viewport& viewport) {
    const Layer& base = viewport.base();
    std::vector<FusedVolume> volumes;
    for (const Layer* fused : viewport.fused()) {
        if (!fused->fusion.isShownIn3d) continue;
        const bool isProjection = base.volumeProperty.info().isProjection();
        const auto& map = fused->labels.map;
        FusedVolume added{fused->volume,
                          motionBetween(base, *fused),
                          map ? solidPropertyOf(fused->labels) : glowingPropertyOf(*fused),
                          fused->mask(),
                          fused->fusion.opacity,
                          fused->fusion.seeThrough,
                          fused->fusion.colourMap};
        added.presentation.stepMm = defaultStepMm(fused->grid());
        if (isProjection && !map) added.presentation.mode = RenderMode::Mip;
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

Request requestFor(const Scene& scene, ViewportId view, PixelSize size) {
    const Layer& layer = scene.layerOf(view);
    const VolumeView* volumeView = scene.viewport(view).volume();
    if (volumeView == nullptr) return sliceRequestFor(scene, view, size);
    VolumeRequest request;
    request.volume = layer.volume;
    request.stereo = volumeView->stereo;
    request.camera = volumeView->camera.fittedTo(eyeSizeOf(request.stereo, size).vec());
    request.size = size;
    request.presentation = layer.volumeProperty;
    request.background = request.presentation.isNegative() ? 1.0 - volumeView->background : volumeView->background;
    request.clip = clipRegionOf(scene, view);
    request.showsCutFaces = layer.clipping.showsCutFaces;
    request.showsVolume = layer.showsVolume;
    std::ranges::copy_if(layer.surfaces, std::back_inserter(request.surfaces), &Surface::isShown);
    if (layer.lens.isOn) request.lens = layer.lens;
    for (const ViewportId other : planesOf(scene, view)) {
        if (volumeView->showsSlicePlanes && other != kNoViewport)
            request.slicePlanes.push_back(planeSeenFrom(scene, view, other));
    }
    if (!request.slicePlanes.empty() || request.showsCutFaces)
        request.slicePlanePresentation = drawnPresentationOf(layer);
    request.removed = layer.mask();
    request.fused = fusedVolumesOf(scene.viewport(view));
    return request;
}

}  // namespace trivox
