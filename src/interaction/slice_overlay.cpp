#include "interaction/slice_overlay.h"

#include <fmt/core.h>

#include "core/text.h"
#include "interaction/captions.h"
#include "interaction/clip_handles.h"
#include "scene/defaults.h"
#include "scene/slicing.h"

namespace trivox {
namespace {

/// Crosshair lines end this far from the view's edge, clear of the orientation letters.
constexpr double kEdgeRoom = 24;

void drawCrosshair(const Scene& scene, const Crosshair& crosshair, const Vec2& size, Overlay& overlay) {
    for (const auto& [view, line] : crosshair.lines) {
        const Vec2 along = line.along();
        const Vec2 middle = line.point + along * glm::dot(crosshair.centre - line.point, along);
        const int axis = std::abs(along.x) > std::abs(along.y) ? 0 : 1;
        const double toLow = (kEdgeRoom - middle[axis]) / along[axis];
        const double toHigh = (size[axis] - kEdgeRoom - middle[axis]) / along[axis];
        const double first = std::min(toLow, toHigh);
        const double last = std::max(toLow, toHigh);
        const Stroke stroke{colourOf(scene.views[view].slice()->kind), 0.9, 1, false, true};
        for (const Vec2& part :
             {Vec2(first, std::min(last, -Crosshair::kGap)), Vec2(std::max(first, Crosshair::kGap), last)}) {
            if (part[0] < part[1])
                overlay.emplace_back(Polyline{{middle + along * part[0], middle + along * part[1]}, stroke});
        }
    }
}

/// A radiograph only names the sides that its rows and columns lead to.
std::string lettersTowards(const Series& series, const Vec3& direction) {
    if (series.hasOrientation) return orientationLetters(direction);
    const int axis = dominantAxis(direction);
    std::string letters = axis < 2 ? series.edgeLetters[axis] : "";
    constexpr std::string_view kSides = "RLAPHF";
    for (char& letter : letters) letter = kSides[kSides.find(letter) ^ (direction[axis] < 0 ? 1 : 0)];
    return letters;
}

void drawOrientation(const Series& series, const SliceFrame& frame, Overlay& overlay) {
    for (const Vec2& side : {Vec2(-1, 0), Vec2(1, 0), Vec2(0, -1), Vec2(0, 1)}) {
        overlay.emplace_back(Label{lettersTowards(series, frame.axes.right * side.x + frame.axes.down * side.y),
                                   frame.size / 2.0 + side * (frame.size / 2.0 - Vec2(7, 4)), (side + 1.0) / 2.0,
                                   Colour(0.95), 13, true});
    }
}

/// Upright at the right edge, below the letter: 1, 2 or 5 times a power of ten long.
void drawScaleBar(const SliceFrame& frame, const Series& series, Overlay& overlay) {
    const double longestMm = std::min(0.22 * frame.size.y, frame.size.y / 2 - 62) * frame.pixelMm;
    if (longestMm < 25 * frame.pixelMm) return;
    const double power = std::pow(10, std::floor(std::log10(longestMm)));
    const double lengthMm = power * (longestMm >= 5 * power ? 5 : (longestMm >= 2 * power ? 2 : 1));
    const Vec2 top(std::round(frame.size.x - 9) + 0.5, std::round(frame.size.y / 2 + 20) + 0.5);
    const Vec2 bottom = top + Vec2(0, lengthMm / frame.pixelMm);
    const std::vector<Vec2> bracket{top - Vec2(6, 0), top, bottom, bottom - Vec2(6, 0)};
    overlay.emplace_back(Polyline{bracket, {Label{}.colour, 1, 1, false, true}});
    overlay.emplace_back(Label{.text = lengthText(series, lengthMm),
                               .position = (top + bottom) / 2.0 - Vec2(5, 0),
                               .anchor = {1, 0.5},
                               .height = 11});
}

std::string titleOf(const Series& series, const SliceAxes& axes) {
    const Vec3 normal = axes.normal();
    if (!series.hasOrientation && series.geometry.size().z == 1 && dominantAxis(normal) == 2) return "2D";
    if (!series.hasOrientation) return std::array{"YZ", "XZ", "XY"}[dominantAxis(normal)];
    const bool isOblique = std::abs(normal[dominantAxis(normal)]) < std::cos(glm::radians(1.0));
    return std::string(nameOf(anatomicalOf(normal))) + (isOblique ? " oblique" : "");
}

/// Returns whether the picture is an acquired slice.
bool captionPosition(const Scene& scene, std::size_t view, const SliceFrame& frame, Captions& captions) {
    const Series& series = *scene.layerOf(view).series;
    const Geometry& geometry = scene.layerOf(view).volume->geometry();
    auto number = sliceNumberOf(scene, view);
    if (std::abs(slicePlaneOf(scene, view).distanceMm(frame.centre)) > 0.01 * geometry.grid().smallestSpacingMm())
        number.reset();
    const bool isAcquired = number && number->axis == acquiredAxis(geometry);
    if (number) {
        const int shown =
            number->axis == 2 && series.isNumberedBackwards ? number->count - number->index : number->index + 1;
        captions.addEssential(Captions::BottomLeft,
                              fmt::format("{} {} of {}", isAcquired ? "Image" : "MPR", shown, number->count));
    } else {
        captions.addEssential(Captions::BottomLeft, "MPR");
    }
    if (!series.hasSpacing) return isAcquired;

    const int axis = dominantAxis(frame.axes.normal());
    const double depthMm = frame.plane().nearestTo(geometry.grid().centre()).vec()[axis];
    Vec3 direction(0);
    direction[axis] = depthMm < 0 ? -1 : 1;
    if (series.hasOrientation)
        captions.add(Captions::BottomLeft,
                     fmt::format("{} {:.1f} mm", orientationLetters(direction), std::abs(depthMm)));
    if (isAcquired && geometry.size()[number->axis] > 1) {
        const auto& slices = scene.layerOf(view).slices;
        const double statedMm =
            number->axis == 2 && slices && !slices->empty() ? slices->at(number->index).thicknessMm : 0;
        captions.add(Captions::BottomLeft, statedMm > 0
                                               ? lengthText(series, statedMm) + " thick"
                                               : lengthText(series, geometry.spacingMm()[number->axis]) + " apart");
    }
    return isAcquired;
}

}  // namespace

Crosshair Crosshair::of(const Scene& scene, std::size_t view, const SliceFrame& frame) {
    Crosshair crosshair{frame.positionOf(scene.crosshair), {}};
    // A radiograph by itself has no other planes to point at.
    if (scene.layout == Layout::Single && scene.layerOf(view).grid().size.z == 1) return {Vec2(-1e6), {}};
    for (std::size_t other = 0; other < scene.views.size(); ++other) {
        if (other == view || scene.views[other].slice() == nullptr) continue;
        if (const auto line = lineOf(slicePlaneOf(scene, other), frame)) crosshair.lines.push_back({other, *line});
    }
    if (crosshair.lines.size() >= 2) {
        const PictureLine& first = crosshair.lines[0].line;
        const PictureLine& second = crosshair.lines[1].line;
        const double sine = glm::dot(first.along(), second.across);
        if (std::abs(sine) > 0.1)
            crosshair.centre =
                first.point + first.along() * (glm::dot(second.point - first.point, second.across) / sine);
    }
    return crosshair;
}

Overlay sliceOverlay(const Scene& scene, std::size_t view, const SliceFrame& frame,
                     const std::optional<Vec2>& pointer) {
    const Layer& layer = scene.layerOf(view);
    const Series& series = *layer.series;
    const SliceView& slice = *scene.views[view].slice();
    Overlay overlay;
    if (scene.display.showsCrosshair) drawCrosshair(scene, Crosshair::of(scene, view, frame), frame.size, overlay);
    if (scene.display.text != TextLevel::None) {
        drawOrientation(series, frame, overlay);
        drawScaleBar(frame, series, overlay);
    }

    Captions captions(scene, view, frame.size, titleOf(series, frame.axes), colourOf(slice.kind));
    if (pointer)
        captions.addEssential(Captions::BottomLeft, valueText(layer, frame.pointAt(*pointer)), Colour(0.55, 0.85, 1));
    const bool isAcquired = captionPosition(scene, view, frame, captions);
    captions.addEssential(Captions::BottomLeft,
                          windowText(layer.sliceLook.window) + (layer.sliceLook.curve ? "  curved" : ""));
    captions.add(Captions::BottomLeft, fmt::format("Zoom {:.0f}%", 100 * slice.zoom));
    const bool isBackwards = glm::dot(frame.axes.normal(), slice.axes.normal()) < 0;
    if (isBackwards != slice.isMirrored) captions.addWarning("Neurological");
    if (slice.isMirrored) captions.addWarning("Mirrored");
    if (slice.quarterTurns != 0) captions.addWarning(fmt::format("Turned {}°", 90 * slice.quarterTurns));
    if (!isAcquired && !layer.volume->geometry().isRegular()) captions.addWarning("Gaps interpolated");
    if (const int missing = series.geometry.size().z - layer.volume->geometry().size().z; missing > 0)
        captions.addWarning(counted(missing, "slice") + " missing");
    captions.drawInto(overlay);
    ClipHandles::of(scene, view, frame.size, nullptr).drawInto(overlay);
    return overlay;
}

}  // namespace trivox
