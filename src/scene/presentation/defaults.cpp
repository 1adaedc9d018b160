#include "scene/presentation/defaults.h"

#include <algorithm>

#include "core/text.h"
#include "scene/model/suv.h"
#include "scene/presentation/flight.h"
#include "scene/presentation/slicing.h"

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

SlicePresentation defaultPresentation(const DisplaySet& displaySet, int frame, const Volume& volume) {
    SlicePresentation presentation;
    presentation.isInverted = displaySet.isShownInverted;
    if (displaySet.isColour) {
        presentation.window = Window::between(0, 255);
    } else if (const std::vector<StoredWindow>& stored = displaySet.windowsOf(frame); !stored.empty()) {
        presentation.window = stored.front().window;
        presentation.curve = stored.front().curve;
    } else {
        presentation.window = looksLikeCt(displaySet, volume) ? Window{400, 40} : robustRange(volume.histogram());
    }
    return presentation;
}

Window rampOf(const DisplaySet& displaySet, int frame, const Window& window) {
    const std::vector<StoredWindow>& stored = displaySet.windowsOf(frame);
    const auto own = std::ranges::find(stored, window, &StoredWindow::window);
    return own != stored.end() ? own->ramp.value_or(window) : window;
}

SlicePresentation drawnPresentationOf(const Layer& layer) {
    SlicePresentation presentation = layer.slicePresentation;
    if (layer.presentationState) {
        for (const auto& [reference, image] : layer.presentationState->images) {
            if (!image.voi || image.voi->window != presentation.window) continue;
            presentation.window = image.voi->ramp.value_or(presentation.window);
            return presentation;
        }
    }
    presentation.window = rampOf(*layer.displaySet, layer.frame, presentation.window);
    return presentation;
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

VolumeProperty defaultVolumeProperty(const DisplaySet& displaySet, const Volume& volume) {
    const bool isCt = looksLikeCt(displaySet, volume);
    const Window robust = robustRange(volume.histogram());
    const auto level = [&](double hounsfield, double share) {
        return isCt ? hounsfield : roundedToDigits(robust.low() + share * robust.width, robust.width, 3);
    };
    VolumeProperty presentation;
    presentation.projectionWindow = defaultProjectionWindow(displaySet, volume, presentation.mode);
    presentation.stepMm = defaultStepMm(volume.geometry().grid());
    presentation.threshold = level(200, 0.5);
    presentation.isosurfaces = {{level(250, 0.2), isCt ? Colour(0.95, 0.9, 0.78) : Colour(0.92, 0.74, 0.62)}};
    presentation.band = {Window::between(level(200, 0.6), level(800, 0.9)), level(-700, 0.08)};
    return presentation;
}

void chooseMode(Layer& layer, RenderMode mode) {
    VolumeProperty& presentation = layer.volumeProperty;
    if (presentation.mode == mode) return;
    layer.idleWindows[presentation.mode] = presentation.projectionWindow;
    const auto idle = layer.idleWindows.extract(mode);
    presentation.projectionWindow =
        idle ? idle.mapped() : defaultProjectionWindow(*layer.displaySet, *layer.volume, mode);
    presentation.mode = mode;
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

}  // namespace trivox
