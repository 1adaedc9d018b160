#include "interaction/overlays/slice_overlay.h"

#include <fmt/core.h>

#include "core/text.h"
#include "interaction/overlays/captions.h"
#include "interaction/overlays/clip_handles.h"
#include "interaction/overlays/curved_view.h"
#include "interaction/overlays/presented_marks.h"
#include "interaction/text/value_text.h"
#include "scene/layout/sync_following.h"
#include "scene/model/segments.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/scale.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

/// 100% is one of the device's pixels for one of the image's.
std::string zoomText(const Scene& scene, ViewportId view, const SliceFrame& frame, double pixelRatio) {
    const SliceView& slice = *scene.viewport(view).slice();
    const bool fits = !slice.fixedScale && scene.viewport(zoomLeaderOf(scene, view)).slice()->zoom == 1;
    const char* word = slice.fixedScale && slice.fixedScale->isTrueSize ? "True size," : (fits ? "Fit," : "Zoom");
    return fmt::format("{} {:.0f}%", word,
                       100 * imagePixelMmOf(scene.layerOf(view), frame.axes) * pixelRatio / frame.pixelMm);
}

void drawOrientation(const DisplaySet& displaySet, const SliceFrame& frame, Overlay& overlay) {
    for (const Vec2& side : {Vec2(-1, 0), Vec2(1, 0), Vec2(0, -1), Vec2(0, 1)}) {
        overlay.emplace_back(Label{lettersTowards(displaySet, frame.axes.right * side.x + frame.axes.down * side.y),
                                   frame.size / 2.0 + side * (frame.size / 2.0 - Vec2(7, 4)), (side + 1.0) / 2.0,
                                   Colour(0.95), 13, true});
    }
}

std::string titleOf(const DisplaySet& displaySet, const SliceAxes& axes) {
    const Vec3 normal = axes.normal();
    if (!displaySet.hasOrientation && displaySet.geometry.size().z == 1 && dominantAxis(normal) == 2) return "2D";
    if (!displaySet.hasOrientation) return std::array{"YZ", "XZ", "XY"}[dominantAxis(normal)];
    const bool isOblique = std::abs(normal[dominantAxis(normal)]) < std::cos(glm::radians(1.0));
    return std::string(nameOf(orientationOf(normal))) + (isOblique ? " oblique" : "");
}

/// Returns whether the picture is an acquired slice.
bool captionPosition(const Scene& scene, ViewportId view, const SliceFrame& frame, Captions& captions) {
    const DisplaySet& displaySet = *scene.layerOf(view).displaySet;
    const Geometry& geometry = scene.layerOf(view).volume->geometry();
    auto number = sliceNumberOf(scene, view);
    if (std::abs(slicePlaneOf(scene, view).distanceMm(frame.centre)) > 0.01 * geometry.grid().smallestSpacingMm())
        number.reset();
    const bool isAcquired = number && number->axis == acquiredAxis(geometry);
    if (isAcquired && displaySet.kind == DisplaySetKind::Stack && displaySet.frameCount > 1) {
        captions.addEssential(Captions::BottomLeft,
                              fmt::format("Image {} of {}", scene.layerOf(view).frame + 1, displaySet.frameCount));
    } else if (number) {
        const int shown = number->shownIn(scene.layerOf(view));
        captions.addEssential(Captions::BottomLeft, fmt::format("{} {} of {}", isAcquired ? "Image" : "MPR", shown,
                                                                number->countIn(scene.layerOf(view))));
    } else {
        captions.addEssential(Captions::BottomLeft, "MPR");
    }
    if (!displaySet.hasSpacing) return isAcquired;

    const int axis = dominantAxis(frame.axes.normal());
    const double depthMm = frame.plane().nearestTo(geometry.grid().centre()).vec()[axis];
    Vec3 direction(0);
    direction[axis] = depthMm < 0 ? -1 : 1;
    if (displaySet.hasOrientation)
        captions.add(Captions::BottomLeft,
                     fmt::format("Location {} {:.1f} mm", orientationLetters(direction), std::abs(depthMm)));
    if (isAcquired && geometry.size()[number->axis] > 1 && scene.viewport(view).slice()->slab.thicknessMm == 0) {
        const auto& slices = scene.layerOf(view).slices;
        const double statedMm =
            number->axis == 2 && slices && !slices->empty() ? slices->at(number->index).thicknessMm : 0;
        captions.add(Captions::BottomLeft, statedMm > 0
                                               ? lengthText(displaySet, statedMm) + " thick"
                                               : lengthText(displaySet, geometry.spacingMm()[number->axis]) + " apart");
    }
    return isAcquired;
}

}  // namespace

void drawScaleBar(const Vec2& size, double pixelMm, const DisplaySet& displaySet, Overlay& overlay) {
    const double longestMm = std::min(0.22 * size.y, size.y / 2 - 62) * pixelMm;
    if (longestMm < 25 * pixelMm) return;
    const double power = std::pow(10, std::floor(std::log10(longestMm)));
    const double lengthMm = power * (longestMm >= 5 * power ? 5 : (longestMm >= 2 * power ? 2 : 1));
    const Vec2 top(std::round(size.x - 9) + 0.5, std::round(size.y / 2 + 20) + 0.5);
    const Vec2 bottom = top + Vec2(0, lengthMm / pixelMm);
    const std::vector<Vec2> bracket{top - Vec2(6, 0), top, bottom, bottom - Vec2(6, 0)};
    overlay.emplace_back(Polyline{bracket, {Label{}.colour, 1, 1, false, true}});
    overlay.emplace_back(Label{.text = lengthText(displaySet, lengthMm),
                               .position = (top + bottom) / 2.0 - Vec2(5, 0),
                               .anchor = {1, 0.5},
                               .height = 11});
}

Overlay sliceOverlay(const Scene& scene, ViewportId view, const SliceFrame& frame, const std::optional<Vec2>& pointer,
                     double pixelRatio) {
    const Layer& layer = scene.layerOf(view);
    const DisplaySet& displaySet = *layer.displaySet;
    const SliceView& slice = *scene.viewport(view).slice();
    Overlay overlay;
    if (scene.display.showsAnnotations) drawPresentedMarks(scene, view, frame, overlay);
    if (scene.display.showsReferenceLines) drawReferenceLines(scene, view, frame, overlay);
    if (scene.display.showsCrosshair) {
        drawPositionMark(scene, view, frame, overlay);
        const Crosshair crosshair = Crosshair::of(scene, view, frame);
        crosshair.drawInto(scene, overlay);
        if (pointer) ClipHandles{{}, crosshair.handles(scene, view, frame)}.drawInto(overlay);
    }
    if (scene.display.shows(scene.display.switches.letters)) drawOrientation(displaySet, frame, overlay);
    // Regions of different scales have no one bar.
    if (scene.display.shows(scene.display.switches.scale) &&
        (displaySet.hasSpacing || displaySet.calibration.regions.empty()) && frame.stretch == 1)
        drawScaleBar(frame.size, frame.pixelMm, displaySet, overlay);
    const bool isSection = slice.section.has_value();
    Captions captions(scene, view, frame.size,
                      isSection ? drawSectionMarks(scene, view, frame, overlay) : titleOf(displaySet, frame.axes),
                      isSection ? kCurvedColour : colourOf(slice.kind));
    if (pointer)
        captions.addEssential(Captions::BottomLeft, valuesText(scene, view, frame.pointAt(*pointer)), kReadoutColour);
    const bool isAcquired = !isSection && captionPosition(scene, view, frame, captions);
    if (slice.slab.thicknessMm > 0) captions.addWarning(slabText(displaySet, slice.slab));
    if (removedFromSlab(scene.layerOf(view), slice.slab)) captions.addWarning("Parts removed");
    if (const Vec2 rangeMm = layer.grid().depthRangeMm(frame.plane()); rangeMm[0] * rangeMm[1] > 0)
        captions.addWarning(displaySet.modality.empty() ? "Outside this series" : "Outside the " + displaySet.modality);
    captions.addEssential(Captions::BottomLeft, windowText(layer, layer.slicePresentation.window) +
                                                    (layer.slicePresentation.curve ? "  curved" : ""));
    if (!isSection) captions.add(Captions::BottomLeft, zoomText(scene, view, frame, pixelRatio));
    if (layer.slicePresentation.isSharpened) captions.addWarning("Sharpened");
    const bool isBackwards = glm::dot(frame.axes.normal(), slice.axes.normal()) < 0;
    if (isBackwards != slice.isMirrored) captions.addWarning("Neurological");
    if (slice.isMirrored) captions.addWarning("Mirrored");
    if (displaySet.hasOrientation &&
        glm::dot(slice.axes.normal(), SliceAxes::of(orientationOf(slice.axes.normal())).normal()) < 0)
        captions.addWarning("Seen from the other side");
    if (slice.quarterTurns != 0) captions.addWarning(fmt::format("Turned {}°", 90 * slice.quarterTurns));
    if (displaySet.isInterpolated || (!isAcquired && !layer.volume->geometry().isRegular()))
        captions.addWarning("Gaps interpolated");
    if (const int missing = displaySet.geometry.size().z - layer.volume->geometry().size().z;
        missing > 0 && !layer.partOffset)
        captions.addWarning(counted(missing, "slice") + " missing");
    captions.drawInto(overlay);
    ClipHandles::of(scene, view, frame.size, nullptr).drawInto(overlay);
    return overlay;
}

}  // namespace trivox
