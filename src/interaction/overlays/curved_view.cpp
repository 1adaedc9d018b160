#include "interaction/overlays/curved_view.h"

#include <fmt/format.h>

#include "interaction/overlays/annotation_overlay.h"
#include "interaction/overlays/captions.h"
#include "interaction/overlays/slice_overlay.h"
#include "interaction/text/value_text.h"
#include "scene/model/segments.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

constexpr double kSectionLineInset = 16;

double sectionY(const Scene& scene, ViewportId view, const CurvedFrame& frame, double side = 0) {
    return frame
        .positionOf(crosshairAlongMm(scene, view, frame.curve()) + side * curvedViewOf(scene, view).sectionGapMm)
        .y;
}

}  // namespace

std::vector<Handle> curvedHandles(const Scene& scene, ViewportId view, const Vec2& size) {
    const auto frame = std::make_shared<const CurvedFrame>(curvedFrameOf(scene, view, size));
    std::vector<Handle> handles;
    for (const double x : {kSectionLineInset, size.x - kSectionLineInset}) {
        const auto turn = [view, x, size, degrees = curvedViewOf(scene, view).turnDegrees](Scene& s,
                                                                                           const Vec2& position) {
            curvedViewOf(s, view).turnDegrees =
                std::round(std::remainder(degrees + 360 * (position.x - x) / size.x, 360));
        };
        handles.push_back({{x, sectionY(scene, view, *frame)}, kCurvedColour, {"Turn about the curve", turn}});
    }
    const Annotation& curve = curveOf(scene, view);
    for (std::size_t index = 0; index < curve.points.size() && scene.selectedAnnotation == curve.id; ++index) {
        const auto move = [frame, index, id = curve.id](Scene& s, const Vec2& position) {
            if (s.annotation(id) != nullptr) s.annotation(id)->movePoint(index, frame->pointAt(position));
        };
        handles.push_back({frame->positionOf(frame->curve().nearestAlongMm(curve.points[index])),
                           kSelectedColour,
                           {"Edit curve", move},
                           Handle::Shape::Square});
    }
    return handles;
}

Drag alongCurveDrag(const Scene& scene, ViewportId view, const Vec2& size) {
    return {"Move along the curve", [view, frame = curvedFrameOf(scene, view, size)](Scene& s, const Vec2& position) {
                moveAlongCurve(s, view, frame.alongMmAt(position.y));
            }};
}

bool isOverSectionLine(const Scene& scene, const PointerEvent& event) {
    return scene.display.showsCrosshair &&
           std::abs(event.position.y - sectionY(scene, event.view, curvedFrameOf(scene, event.view, event.viewSize))) <
               5;
}

Overlay curvedOverlay(const Scene& scene, ViewportId view, const Vec2& size, const std::optional<Vec2>& pointer) {
    const CurvedFrame frame = curvedFrameOf(scene, view, size);
    const Layer& layer = scene.layerOf(view);
    Overlay overlay;
    for (const double side : {-1, 0, 1}) {
        const double y = std::floor(sectionY(scene, view, frame, side)) + 0.5;
        const double reach = side == 0 ? 0.36 * size.x : 0.2 * size.x;
        for (const Vec2& span : {Vec2(kSectionLineInset, reach), size.x - Vec2(kSectionLineInset, reach)}) {
            if (scene.display.showsCrosshair)
                overlay.emplace_back(Polyline{{{span[0], y}, {span[1], y}}, {kCurvedColour, 0.9, 1, side != 0, true}});
        }
    }
    if (scene.display.showsCrosshair && scene.display.showsClipHandles)
        ClipHandles{{}, curvedHandles(scene, view, size)}.drawInto(overlay);
    // Sides change along a straightened curve, so the letters are those at the cross-section.
    if (scene.display.shows(scene.display.switches.letters)) {
        const double y = sectionY(scene, view, frame);
        const Vec3 right = frame.rowAt(y).axes.right;
        for (const double side : {-1, 1}) {
            if (layer.displaySet->hasOrientation)
                overlay.emplace_back(Label{orientationLetters(right * side),
                                           {size.x / 2 + side * (size.x / 2 - 7), y - 8},
                                           {(side + 1) / 2, 1},
                                           Colour(0.95),
                                           13,
                                           true});
        }
    }
    if (scene.display.shows(scene.display.switches.scale))
        drawScaleBar(size, frame.pixelMm(), *layer.displaySet, overlay);
    Captions captions(scene, view, size, curvedViewOf(scene, view).isStretched ? "Stretched" : "Straightened",
                      kCurvedColour);
    if (pointer)
        captions.addEssential(Captions::BottomLeft, valuesText(scene, view, frame.pointAt(*pointer)), kReadoutColour);
    captions.addEssential(Captions::BottomLeft,
                          fmt::format("{}  {:.0f}°", lengthText(*layer.displaySet, frame.curve().lengthMm()),
                                      curvedViewOf(scene, view).turnDegrees));
    captions.addEssential(Captions::BottomLeft, slabText(*layer.displaySet, curvedViewOf(scene, view).slab));
    if (removedFromSlab(layer, curvedViewOf(scene, view).slab)) captions.addWarning("Parts removed");
    captions.addEssential(Captions::BottomLeft, windowText(layer, layer.slicePresentation.window));
    captions.addWarning("Curved");
    if (!layer.volume->geometry().isRegular()) captions.addWarning("Gaps interpolated");
    captions.drawInto(overlay);
    return overlay;
}

std::string drawSectionMarks(const Scene& scene, ViewportId view, const SliceFrame& frame, Overlay& overlay) {
    const CurvedFrame curved = curvedFrameOf(scene, view, frame.size);
    const double side = scene.viewport(view).slice()->section->step;
    const double alongMm =
        crosshairAlongMm(scene, view, curved.curve()) + side * curvedViewOf(scene, view).sectionGapMm;
    const Vec2 cut =
        frame.inPlane(curved.rowAt(curved.positionOf(alongMm).y).axes.right) * std::min(frame.size.x, frame.size.y);
    for (const double sign : {-1, 1}) {
        if (scene.display.showsCrosshair)
            overlay.emplace_back(Polyline{{frame.size / 2.0 + 0.34 * sign * cut, frame.size / 2.0 + 0.42 * sign * cut},
                                          {kCurvedColour, 0.9, 1, false, true}});
    }
    return "At " + lengthText(*scene.layerOf(view).displaySet, std::abs(alongMm) < 1e-9 ? 0 : alongMm);
}

}  // namespace trivox
