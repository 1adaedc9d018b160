#include "scene/defaults.h"

#include <algorithm>

#include "scene/slicing.h"

namespace trivox {
namespace {

/// From the background to the bright end, leaving out a few extreme voxels.
Window robustRange(const Histogram& histogram) {
    const double low = histogram.percentile(0.005);
    const double high = histogram.foregroundPercentile(0.995);
    return high > low ? Window::between(low, high) : Window::between(histogram.minimum(), histogram.maximum());
}

}  // namespace

bool looksLikeCt(const Series& series, const Volume& volume) {
    if (!series.modality.empty()) return series.modality == "CT";
    const Histogram& histogram = volume.histogram();
    const auto share = [&](double low, double high) {
        return histogram.countBetween(low, high) / static_cast<double>(histogram.total());
    };
    // Air or lung, and more of it than of the values between lung and fat; then soft tissue.
    const double air = share(-1100, -700);
    return air > 0.01 && air > share(-600, -200) && share(-150, 200) > 0.02;
}

SliceLook ownLook(const Series& series, int frame, const Volume& volume) {
    SliceLook look;
    look.isInverted = series.isShownInverted;
    if (series.isColour) {
        look.window = Window::between(0, 255);
    } else if (!series.storedWindows.empty() && series.unitsOf(frame) == series.units) {
        look.window = series.storedWindows.front().window;
        look.curve = series.storedWindows.front().curve;
    } else {
        look.window = looksLikeCt(series, volume) ? Window{400, 40} : robustRange(volume.histogram());
    }
    return look;
}

Window defaultProjectionWindow(const Series& series, const Volume& volume) {
    if (looksLikeCt(series, volume)) return {1600, 700};
    const Histogram& histogram = volume.histogram();
    return Window::between(histogram.percentile(0.005),
                           histogram.foregroundPercentile(series.modality == "PT" ? 0.995 : 0.9999));
}

const char* defaultPresetId(const Series& series, const Volume& volume) {
    if (looksLikeCt(series, volume)) return "ct-angio";
    if (series.modality == "PT" || series.modality == "NM") return "pet-hot";
    return series.hasOrientation ? "mr-surface" : "generic-cool-warm";
}

double defaultStepMm(const Grid& grid) {
    const Vec3 spacing = grid.spacingMm();
    const double stepMm = std::min(grid.smallestSpacingMm(), std::cbrt(spacing.x * spacing.y * spacing.z) / 2);
    const double unit = std::pow(10, std::floor(std::log10(stepMm)) - 1);
    return std::round(stepMm / unit) * unit;
}

TransferFunction functionFor(const Preset& preset, const Volume& volume) {
    if (preset.scale == Preset::Scale::Absolute) return preset.function;
    const Window range = robustRange(volume.histogram());
    return preset.function.remapped(range.width, range.low());
}

void applyPreset(Layer& layer, const Preset& preset) {
    layer.volumeLook.mode = RenderMode::Dvr;
    layer.volumeLook.function = functionFor(preset, *layer.volume);
    layer.volumeLook.lighting.isOn = preset.isShaded;
    layer.presetName = preset.name;
    // Opacities that suit a body would leave a molecule invisible, so a relative preset is relative in size too.
    const double bodies = layer.grid().radiusMm() / 150;
    const bool isOtherScale = preset.scale == Preset::Scale::Relative && (bodies < 0.05 || bodies > 20);
    layer.volumeLook.opacityUnitMm =
        preset.opacityUnitMm * (isOtherScale ? std::pow(10, std::floor(std::log10(bodies))) : 1);
}

Scene sceneOf(const Layer& layer) {
    Scene scene;
    scene.layers = {layer};
    for (const Anatomical kind : {Anatomical::Axial, Anatomical::Coronal, Anatomical::Sagittal}) {
        scene.views.push_back({0, SliceView{kind, SliceAxes::of(kind)}});
    }
    scene.views.push_back({0, VolumeView{}});
    resetView(scene, scene.views.size() - 1);

    const Geometry& geometry = layer.volume->geometry();
    scene.crosshair = geometry.patientFromVoxel(VoxelPoint::at(geometry.size() / 2));
    scene.activeView = scene.featuredView = static_cast<std::size_t>(anatomicalOf(acquiredAxes(geometry).normal()));
    alignViews(scene, true);
    if (geometry.size()[acquiredAxis(geometry)] == 1) scene.layout = Layout::Single;
    return scene;
}

void alignViews(Scene& scene, bool toAcquiredSlices) {
    for (View& view : scene.views) {
        SliceView* slice = view.slice();
        if (slice == nullptr) continue;
        const SliceAxes acquired = acquiredAxes(scene.layers[view.layer].volume->geometry());
        slice->axes =
            toAcquiredSlices && anatomicalOf(acquired.normal()) == slice->kind ? acquired : SliceAxes::of(slice->kind);
    }
}

bool isOnAcquiredSlices(const Scene& scene) {
    Scene aligned = scene;
    alignViews(aligned, true);
    return aligned.views == scene.views;
}

void resetView(Scene& scene, std::size_t view) {
    if (SliceView* slice = scene.views[view].slice()) {
        slice->panMm = Vec3(0);
        slice->zoom = 1;
        slice->quarterTurns = 0;
        slice->isMirrored = false;
    } else {
        Camera& camera = scene.views[view].volume()->camera;
        camera = camera.framing(scene.layerOf(view).grid(), Side::Anterior);
    }
}

}  // namespace trivox
