#include "render/plan/scene_request.h"

#include <algorithm>

#include "render/passes/stereo.h"
#include "scene/layout/curved.h"
#include "scene/layout/sync.h"
#include "scene/layout/volume_views.h"
#include "scene/model/anatomy.h"
#include "scene/model/registrations.h"
#include "scene/model/segments.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/presenting.h"
#include "scene/presentation/slicing.h"

namespace trivox {

namespace {

std::vector<ShownSegments> segmentsFor(const Scene& scene, ViewportId view) {
    const bool is3d = scene.viewport(view).isVolume();
    std::vector<ShownSegments> all;
    for (const LoadedSeries* now : segmentedSeriesIn(scene, view)) {
        // Their outlines would not fit the warped picture.
        if (!warpBetween(scene.layerOf(view), *now).isNone()) continue;
        LoadedSeries series = *now;
        const auto& before = scene.sketch.beforeStroke;
        if (is3d && before && before->first == series.displaySet) series.segmentation = before->second;
        ShownSegments shown{series.segmentation,
                            {},
                            motionBetween(scene.layerOf(view), series),
                            series.displaySet == scene.layerOf(view).displaySet};
        const bool composites = is3d && !scene.layerOf(view).volumeProperty.info().isProjection();
        for (const Segment* own : segmentsIn(scene, view, series)) {
            // Like removing it, a look of its own changes the volume, whatever the slices show.
            const bool isThere = is3d && own->in3d == SegmentIn3d::Own
                                     ? composites
                                     : own->isShown && (!is3d || own->in3d == SegmentIn3d::Solid);
            if (isThere && !own->region->isEmpty()) shown.ids.push_back(own->id);
        }
        if (!shown.ids.empty()) all.push_back(std::move(shown));
    }
    return all;
}

/// What a threshold would take of a series.
std::optional<Highlight> previewIn(const Scene& scene, const Layer& layer) {
    if (!scene.editor.previewsRange || editedSeriesOf(scene).displaySet != layer.displaySet) return std::nullopt;
    return Highlight{Window::between(editedRangeOf(scene)[0], editedRangeOf(scene)[1])};
}

FusedOverlay overlayOf(const Layer& fused) {
    const Fusion& fusion = fused.fusion;
    return {fused.slicePresentation.window, fusion.colourMap, fusion.opacity,
            fusion.threshold || !isDiverging(fusion.colourMap) ? fusion.threshold : Threshold{}};
}

/// Those that the series' 3D views show.
std::vector<Surface> surfacesOf(const Scene& scene, const Layer& layer) {
    std::vector<Surface> surfaces;
    for (const Viewport& viewport : scene.viewports) {
        if (viewport.isVolume() && viewport.base().displaySet == layer.displaySet)
            std::ranges::copy_if(viewport.base().surfaces, std::back_inserter(surfaces), &Surface::isShown);
    }
    return surfaces;
}

SliceRequest sliceRequestFor(const Scene& scene, ViewportId view, PixelSize size) {
    const Layer& layer = scene.layerOf(view);
    SliceRequest request{layer.volume, {}, drawnPresentationOf(layer), {}};
    request.showsOverlayPlanes = scene.display.showsOverlayPlanes;
    request.showsShutter = scene.display.showsShutters;
    if (const SliceView* slice = scene.viewport(view).slice()) {
        request.frame = sliceFrameOf(scene, view, size.vec());
        request.slab = slice->slab;
        request.surfaces = surfacesOf(scene, layer);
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
    if (const auto preview = previewIn(scene, layer)) request.highlight = preview;
    for (const Layer* fused : scene.viewport(view).fused()) {
        if (fused->fusion.blend == Blend::Flicker && !scene.flickersToFused) continue;
        // Like scans are judged through one window.
        const bool isAlike = fused->displaySet->units == layer.displaySet->units && !layer.displaySet->units.empty();
        request.fused.push_back({fused->volume, motionBetween(layer, *fused), overlayOf(*fused), isodoseLinesOf(*fused),
                                 previewIn(scene, *fused), warpBetween(layer, *fused), fused->fusion.blend,
                                 fused->fusion.blend == Blend::Colours
                                     ? SlicePresentation{}
                                     : drawnPresentationOf(isAlike ? layer : *fused)});
    }
    request.segments = segmentsFor(scene, view);
    request.removed = removedFromSlab(layer, request.slab);
    return request;
}

/// The upper part of the window glows in its colours; or what lies past the threshold.
TransferFunction glowOf(const FusedOverlay& overlay) {
    constexpr int kPoints = 8;
    constexpr double kFaintest = 0.35;
    const Window& window = overlay.window;
    std::vector<TransferPoint> points;
    const auto addRise = [&](double from, double to, double firstOpacity) {
        const auto colourOf = [&](double value) { return colourAt(overlay.colourMap, window.greyOf(value)); };
        points.push_back({from, colourOf(from), 0});
        for (int point = 0; point <= kPoints; ++point) {
            const double rise = 1.0 * point / kPoints;
            const double value = std::lerp(from, to, rise);
            points.push_back({value, colourOf(value), std::lerp(firstOpacity, 0.3, rise * rise)});
        }
    };
    const auto& threshold = overlay.threshold;
    if (!threshold) addRise(window.low() + kFaintest * window.width, window.high(), 0);
    if (!threshold) return TransferFunction(points);
    const double level = std::max(threshold->level, 1e-4 * window.width);
    if (threshold->tails != Threshold::Tails::Upper) addRise(-level, std::min(window.low(), -1.01 * level), 0.2);
    std::ranges::reverse(points);
    if (threshold->tails != Threshold::Tails::Lower) addRise(level, std::max(window.high(), 1.01 * level), 0.2);
    return TransferFunction(points);
}

std::vector<FusedVolume> fusedVolumesOf(const Viewport& viewport) {
    std::vector<FusedVolume> volumes;
    for (const Layer* fused : viewport.fused()) {
        if (!fused->fusion.isShownIn3d) continue;
        volumes.push_back({fused->volume, motionBetween(viewport.base(), *fused), glowOf(overlayOf(*fused)),
                           fused->fusion.opacity / Fusion{}.opacity, fused->mask(), fused->fusion.seeThrough,
                           overlayOf(*fused), defaultStepMm(fused->grid()), warpBetween(viewport.base(), *fused)});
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
    request.anatomy = anatomyUsesOf(layer);
    request.fused = fusedVolumesOf(scene.viewport(view));
    request.segments = segmentsFor(scene, view);
    return request;
}

}  // namespace trivox
