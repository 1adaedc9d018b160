#include "interaction/curved_view.h"

#include <fmt/format.h>

#include "interaction/annotation_overlay.h"
#include "interaction/captions.h"
#include "interaction/slice_overlay.h"
#include "interaction/value_text.h"
#include "scene/slicing.h"

namespace trivox {
namespace {

constexpr double kSectionLineInset = 16;

double sectionY(const Scene& scene, const CurvedFrame& frame, double side = 0) {
    return frame.positionOf(crosshairAlongMm(scene, frame.curve()) + side * scene.curved.sectionGapMm).y;
}

}  // namespace

std::vector<Handle> curvedHandles(const Scene& scene, const Vec2& size) {
    const auto frame = std::make_shared<const CurvedFrame>(curvedFrameOf(scene, size));
    std::vector<Handle> handles;
    for (const double x : {kSectionLineInset, size.x - kSectionLineInset}) {
        const auto turn = [x, size, degrees = scene.curved.turnDegrees](Scene& s, const Vec2& position) {
            s.curved.turnDegrees = std::round(std::remainder(degrees + 360 * (position.x - x) / size.x, 360));
        };
        handles.push_back({{x, sectionY(scene, *frame)}, kCurvedColour, {"Turn about the curve", turn}});
    }
    const Annotation& curve = *shownCurveOf(scene);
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

Drag alongCurveDrag(const Scene& scene, const Vec2& size) {
    return {"Move along the curve", [frame = curvedFrameOf(scene, size)](Scene& s, const Vec2& position) {
                if (shownCurveOf(s) != nullptr) moveAlongCurve(s, frame.alongMmAt(position.y));
            }};
}

bool isOverSectionLine(const Scene& scene, const PointerEvent& event) {
    return scene.display.showsCrosshair &&
           std::abs(event.position.y - sectionY(scene, curvedFrameOf(scene, event.viewSize))) < 5;
}

Overlay curvedOverlay(const Scene& scene, std::size_t view, const Vec2& size, const std::optional<Vec2>& pointer) {
    const CurvedFrame frame = curvedFrameOf(scene, size);
    const Layer& layer = scene.layerOf(view);
    Overlay overlay;
    for (const double side : {-1, 0, 1}) {
        const double y = std::floor(sectionY(scene, frame, side)) + 0.5;
        const double reach = side == 0 ? 0.36 * size.x : 0.2 * size.x;
        for (const Vec2& span : {Vec2(kSectionLineInset, reach), size.x - Vec2(kSectionLineInset, reach)}) {
            if (scene.display.showsCrosshair)
                overlay.emplace_back(Polyline{{{span[0], y}, {span[1], y}}, {kCurvedColour, 0.9, 1, side != 0, true}});
        }
    }
    if (scene.display.showsCrosshair && scene.display.showsClipHandles)
        ClipHandles{{}, curvedHandles(scene, size)}.drawInto(overlay);
    // Sides change along a straightened curve, so the letters are those at the cross-section.
    if (scene.display.text != TextLevel::None) {
        const double y = sectionY(scene, frame);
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
        drawScaleBar(size, frame.pixelMm(), *layer.displaySet, overlay);
    }
    Captions captions(scene, view, size, scene.curved.isStretched ? "Stretched" : "Straightened", kCurvedColour);
    if (pointer)
        captions.addEssential(Captions::BottomLeft, valuesText(scene, layer, frame.pointAt(*pointer)), kReadoutColour);
    captions.addEssential(
        Captions::BottomLeft,
        fmt::format("{}  {:.0f}°", lengthText(*layer.displaySet, frame.curve().lengthMm()), scene.curved.turnDegrees));
    captions.addEssential(Captions::BottomLeft, slabText(*layer.displaySet, scene.curved.slab));
    captions.addEssential(Captions::BottomLeft, windowText(layer, layer.sliceLook.window));
    captions.addWarning("Curved");
    if (!layer.volume->geometry().isRegular()) captions.addWarning("Gaps interpolated");
    captions.drawInto(overlay);
    return overlay;
}

std::string drawSectionMarks(const Scene& scene, std::size_t view, const SliceFrame& frame, Overlay& overlay) {
    const CurvedFrame curved = curvedFrameOf(scene, frame.size);
    const double side = static_cast<double>(view + 2) - static_cast<double>(scene.views.size());
    const double alongMm = crosshairAlongMm(scene, curved.curve()) + side * scene.curved.sectionGapMm;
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
