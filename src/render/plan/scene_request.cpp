#include "render/plan/scene_request.h"

#include <algorithm>

#include "render/passes/stereo.h"
#include "scene/layout/curved.h"
#include "scene/layout/sync.h"
#include "scene/layout/volume_views.h"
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
        LoadedSeries series = *now;
        const auto& before = scene.sketch.beforeStroke;
        if (is3d && before && before->first == series.displaySet) series.segmentation = before->second;
        ShownSegments shown{series.segmentation, {}, motionBetween(scene.layerOf(view), series)};
        for (const Segment* own : segmentsIn(scene, view, series)) {
            if (own->isShown && (!is3d || own->in3d == SegmentIn3d::Solid) && !own->region->isEmpty())
                shown.ids.push_back(own->id);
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
    if (const auto preview = previewIn(scene, layer)) request.highlight = preview;
    for (const Layer* fused : scene.viewport(view).fused()) {
        const SlicePresentation presentation{fused->slicePresentation.window, false,
                                             layer.slicePresentation.interpolation, nullptr, fused->fusion.colourMap};
        request.fused.push_back({fused->volume, motionBetween(layer, *fused), presentation, fused->fusion.opacity,
                                 isodoseLinesOf(*fused), previewIn(scene, *fused)});
    }
    request.segments = segmentsFor(scene, view);
    request.removed = removedFromSlab(layer, request.slab);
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

std::vector<FusedVolume> fusedVolumesOf(const Viewport& viewport) {
    const Layer& base = viewport.base();
    std::vector<FusedVolume> volumes;
    for (const Layer* fused : viewport.fused()) {
        if (!fused->fusion.isShownIn3d) continue;
        const bool isProjection = base.volumeProperty.info().isProjection();

        FusedVolume added{fused->volume,         motionBetween(base, *fused), glowingPropertyOf(*fused), fused->mask(),
                          fused->fusion.opacity, fused->fusion.seeThrough,    fused->fusion.colourMap};
        added.presentation.stepMm = defaultStepMm(fused->grid());
        if (isProjection) added.presentation.mode = RenderMode::Mip;
        // A dim glow would only look muddy.
        if (!isProjection) added.opacity = std::min(1.0, added.opacity * 1.6);
        volumes.push_back(added);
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
    request.segments = segmentsFor(scene, view);
    return request;
}

}  // namespace trivox
