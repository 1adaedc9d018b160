#include "scene/defaults.h"

#include <algorithm>

#include "core/text.h"
#include "scene/flight.h"
#include "scene/layers.h"
#include "scene/slicing.h"

namespace trivox {

Window robustRange(const Histogram& histogram) {
    const double low = histogram.percentile(0.005);
    const double high = histogram.foregroundPercentile(0.995);
    return high > low ? Window::between(low, high) : Window::between(histogram.minimum(), histogram.maximum());
}

bool looksLikeCt(const DisplaySet& displaySet, const Volume& volume) {
    if (!displaySet.modality.empty()) return displaySet.modality == "CT";
    const Histogram& histogram = volume.histogram();
    const auto share = [&](double low, double high) {
        return histogram.countBetween(low, high) / static_cast<double>(histogram.total());
    };
    // Air or lung, and more of it than of the values between lung and fat; then soft tissue.
    const double air = share(-1100, -700);
    return air > 0.01 && air > share(-600, -200) && share(-150, 200) > 0.02;
}

SliceLook ownLook(const DisplaySet& displaySet, int frame, const Volume& volume) {
    SliceLook look;
    look.isInverted = displaySet.isShownInverted;
    if (displaySet.isColour) {
        look.window = Window::between(0, 255);
    } else if (const std::vector<StoredWindow>& stored = displaySet.windowsOf(frame); !stored.empty()) {
        look.window = stored.front().window;
        look.curve = stored.front().curve;
    } else {
        look.window = looksLikeCt(displaySet, volume) ? Window{400, 40} : robustRange(volume.histogram());
    }
    return look;
}

Window rampOf(const DisplaySet& displaySet, int frame, const Window& window) {
    const std::vector<StoredWindow>& stored = displaySet.windowsOf(frame);
    const auto own = std::ranges::find(stored, window, &StoredWindow::window);
    return own != stored.end() ? own->ramp.value_or(window) : window;
}

SliceLook drawnLookOf(const Layer& layer) {
    SliceLook look = layer.sliceLook;
    look.window = rampOf(*layer.displaySet, layer.frame, look.window);
    return look;
}

Window defaultProjectionWindow(const DisplaySet& displaySet, const Volume& volume, RenderMode mode) {
    const bool isCt = looksLikeCt(displaySet, volume);
    const Histogram& histogram = volume.histogram();
    const Window robust = robustRange(histogram);
    const auto part = [&](double low, double high) {
        return Window::between(low, high).remapped(robust.width, robust.low());
    };
    switch (mode) {
        case RenderMode::Minip:
            return isCt ? Window{700, -750} : part(0, 0.5);
        case RenderMode::Average:
            // The less air there is round the body, the higher the means.
            return isCt ? Window::between(-950, std::round(std::max(histogram.mean() + 650, 0.0) / 50) * 50)
                        : part(0, 0.5);
        case RenderMode::Median:
            return isCt ? Window{1600, -250} : part(0, 0.6);
        case RenderMode::Xray:
            return isCt ? Window::between(-300, 1000) : part(0.1, 3);
        case RenderMode::ThresholdAverage:
            return isCt ? Window::between(100, 1000) : part(0.4, 1);
        case RenderMode::Cvp:
            if (isCt) return Window::between(0, 1200);
            break;
        default:
            if (isCt) return {1600, 700};
    }
    return Window::between(histogram.percentile(0.005),
                           histogram.foregroundPercentile(displaySet.modality == "PT" ? 0.995 : 0.9999));
}

VolumeLook defaultVolumeLook(const DisplaySet& displaySet, const Volume& volume) {
    const bool isCt = looksLikeCt(displaySet, volume);
    const Window robust = robustRange(volume.histogram());
    const auto level = [&](double hounsfield, double share) {
        return isCt ? hounsfield : roundedToDigits(robust.low() + share * robust.width, robust.width, 3);
    };
    VolumeLook look;
    look.projectionWindow = defaultProjectionWindow(displaySet, volume, look.mode);
    look.stepMm = defaultStepMm(volume.geometry().grid());
    look.threshold = level(200, 0.5);
    look.isosurfaces = {{level(250, 0.2), isCt ? Colour(0.95, 0.9, 0.78) : Colour(0.92, 0.74, 0.62)}};
    look.band = {Window::between(level(200, 0.6), level(800, 0.9)), level(-700, 0.08)};
    return look;
}

void chooseMode(Layer& layer, RenderMode mode) {
    VolumeLook& look = layer.volumeLook;
    if (look.mode == mode) return;
    layer.idleWindows[look.mode] = look.projectionWindow;
    const auto idle = layer.idleWindows.extract(mode);
    look.projectionWindow = idle ? idle.mapped() : defaultProjectionWindow(*layer.displaySet, *layer.volume, mode);
    look.mode = mode;
}

const char* defaultPresetId(const DisplaySet& displaySet, const Volume& volume) {
    if (looksLikeCt(displaySet, volume)) return "ct-angio";
    if (isEmission(displaySet)) return "pet-hot";
    return displaySet.hasOrientation ? "mr-surface" : "generic-cool-warm";
}

double defaultStepMm(const Grid& grid) {
    const double stepMm = std::min(grid.smallestSpacingMm(), grid.meanSpacingMm() / 2);
    return roundedToDigits(stepMm, stepMm, 2);
}

double defaultSlabMm(const Grid& grid) {
    return std::min(10.0, roundedToDigits(grid.radiusMm() / 3, grid.radiusMm() / 3, 1));
}

Scene sceneOf(const Layer& layer) {
    Scene scene;
    scene.layers = {layer};
    for (const Anatomical kind : {Anatomical::Axial, Anatomical::Coronal, Anatomical::Sagittal}) {
        scene.views.push_back({0, SliceView{kind, SliceAxes::of(kind)}});
    }
    scene.views.push_back({0, VolumeView{}});
    scene.lastVolumeView = kMainSlices;
    resetView(scene, scene.views.size() - 1);

    const Geometry& geometry = layer.volume->geometry();
    scene.crosshair = geometry.patientFromVoxel(VoxelPoint::at(geometry.size() / 2));
    scene.activeView = scene.featuredView = scene.comparedPlane =
        static_cast<std::size_t>(anatomicalOf(acquiredAxes(geometry).normal()));
    alignViews(scene, true);
    if (geometry.size()[acquiredAxis(geometry)] == 1) scene.layout = Layout::Single;
    return scene;
}

void alignViews(Scene& scene, bool toAcquiredSlices) {
    for (std::size_t view = 0; view < kMainSlices; ++view) {
        SliceView& slice = *scene.views[view].slice();
        slice.axes = toAcquiredSlices ? homeAxesOf(scene.layerOf(view).volume->geometry(), slice.kind)
                                      : SliceAxes::of(slice.kind);
    }
}

bool isOnAcquiredSlices(const Scene& scene) {
    Scene aligned = scene;
    alignViews(aligned, true);
    return aligned.views == scene.views;
}

void viewFromSide(Scene& scene, std::size_t view, Side side) {
    endFlight(scene, view);
    Camera& camera = scene.views[view].volume()->camera;
    camera = camera.framing(scene.layerOf(view).grid(), side);
}

void resetView(Scene& scene, std::size_t view) {
    if (SliceView* slice = scene.views[view].slice()) {
        slice->panMm = Vec3(0);
        slice->zoom = 1;
        slice->quarterTurns = 0;
        slice->isMirrored = false;
    } else if (scene.views[view].isCurved()) {
        scene.curved = {
            .curve = scene.curved.curve, .isStretched = scene.curved.isStretched, .slab = scene.curved.slab};
    } else {
        viewFromSide(scene, view, Side::Anterior);
    }
}

}  // namespace trivox
