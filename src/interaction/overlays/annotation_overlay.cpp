#include "interaction/overlays/annotation_overlay.h"

#include <numbers>

#include "core/text.h"
#include "interaction/editor/transfer_editor.h"
#include "interaction/overlays/finding_overlay.h"
#include "interaction/overlays/space_lines.h"
#include "interaction/overlays/threshold_outline.h"
#include "interaction/text/measurement_text.h"
#include "scene/measurement/measured.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

/// No preset shows tissue in it.
constexpr Colour kScalpelColour(0.3, 1, 0.5);
constexpr double kLineHeight = 15;
constexpr double kLetterWidth = 6.9;

/// An annotation as one view shows it.
struct Placed {
    const Annotation* annotation = nullptr;
    Rigid viewFromOwn;
    std::vector<std::vector<Vec2>> strokes = {};
    std::vector<std::pair<std::size_t, Vec2>> handles = {};
    bool isOffPicture = false;  ///< In part, and so drawn dashed.
    bool hasText = true;
    std::vector<std::string> lines = {};
    Vec2 textFoot{0};  ///< The point of the shape that the text belongs to.
    Vec2 textCorner{0};
    Vec2 textSize{0};
};

bool placeSphere(const ViewMapping& mapping, Placed& placed) {
    const Annotation& sphere = *placed.annotation;
    const PatientPoint centre = placed.viewFromOwn(sphere.points[0]);
    const auto place = mapping.placeOf(centre);
    if (!place) return false;
    const double offMm = mapping.shows(*place) ? 0 : std::abs(place->offMm);
    if (offMm > sphere.radiusMm()) return false;
    const double radius = std::sqrt(sphere.radiusMm() * sphere.radiusMm() - offMm * offMm) / mapping.pixelMmAt(centre);
    std::vector<Vec2>& circle = placed.strokes.emplace_back();
    for (int corner = 0; corner <= 64; ++corner)
        circle.push_back(place->position + radius * Vec2(std::cos(corner * std::numbers::pi / 32),
                                                         std::sin(corner * std::numbers::pi / 32)));
    if (mapping.slice() == nullptr) {
        placed.hasText = false;
        return true;
    }
    placed.handles = {{0, place->position}, {1, circle[8]}};
    placed.hasText = orientationOf(mapping.slice()->axes.normal()) ==
                     orientationOf(placed.viewFromOwn.linear * sphere.axes.normal());
    return true;
}

/// `isWanted` shows it wherever the slice is.
bool placeLines(const ViewMapping& mapping, bool isWanted, Placed& placed) {
    const Annotation& annotation = *placed.annotation;
    Vec2 offMm(INFINITY, -INFINITY);
    bool isFlat = true;
    const std::vector<PatientPoint> handles = annotation.handles();
    for (std::size_t index = 0; index < handles.size(); ++index) {
        const auto place = mapping.placeOf(placed.viewFromOwn(handles[index]));
        if (!place) return false;
        offMm = {std::min(offMm[0], place->offMm), std::max(offMm[1], place->offMm)};
        isFlat = isFlat && std::abs(glm::dot(handles[index] - handles[0], annotation.axes.normal())) < 1e-4;
        placed.isOffPicture = placed.isOffPicture || !mapping.shows(*place);
        if (mapping.shows(*place)) placed.handles.emplace_back(index, place->position);
    }
    if (mapping.projection() != nullptr) {
        if (annotation.kind > AnnotationKind::Text || annotation.kind < AnnotationKind::Point) placed.handles.clear();
        placed.hasText = !annotation.info().isPlanar && annotation.kind != AnnotationKind::Curve;
    } else if (annotation.info().isPlanar) {
        const Vec3 normal = placed.viewFromOwn.linear * annotation.axes.normal();
        if (placed.isOffPicture || mapping.slice() == nullptr ||
            glm::length(glm::cross(normal, mapping.slice()->axes.normal())) > 0.02)
            return false;
    } else if (placed.isOffPicture && !isWanted && (isFlat || (placed.handles.empty() && offMm[0] * offMm[1] > 0))) {
        return false;
    }
    for (const std::vector<PatientPoint>& stroke : annotation.strokes()) {
        std::vector<Vec2>& line = placed.strokes.emplace_back();
        for (const PatientPoint& point : stroke)
            line.push_back(mapping.placeOf(placed.viewFromOwn(point)).value_or(ViewMapping::Place{}).position);
    }
    return true;
}

void placeText(const Scene& scene, const Vec2& size, Placed& placed) {
    const Annotation& annotation = *placed.annotation;
    if (const std::string title = titleOf(annotation); !title.empty()) placed.lines.push_back(title);
    const bool hasBegun = annotation.id != 0 || annotation.points.front() != annotation.points.back();
    if (scene.display.text != TextLevel::None && hasBegun) {
        const bool isMarker = annotation.finding && annotation.kind == AnnotationKind::Point;
        if (!isMarker) std::ranges::move(measurementLinesOf(scene, annotation, true), std::back_inserter(placed.lines));
        if (const std::string change = annotation.finding ? changeLineOf(scene, annotation) : ""; !change.empty())
            placed.lines.push_back(change);
    }
    std::vector<Vec2> outline;
    for (const std::vector<Vec2>& stroke : placed.strokes) outline.insert(outline.end(), stroke.begin(), stroke.end());
    if (outline.empty()) outline.push_back(placed.handles.at(0).second);
    for (const std::string& line : placed.lines) {
        const auto letters = characterCount(line);
        placed.textSize = {std::max(placed.textSize.x, kLetterWidth * static_cast<double>(letters)),
                           placed.textSize.y + kLineHeight};
    }
    const bool isArrow = annotation.kind == AnnotationKind::Arrow;
    const auto [left, right] = std::ranges::minmax(outline, {}, [](const Vec2& p) { return p.x; });
    const bool goesLeft = isArrow ? outline.back().x < outline[0].x
                                  : right.x + placed.textSize.x > size.x - 16 && left.x > size.x - right.x;
    placed.textFoot = isArrow ? outline.back() : (goesLeft ? left : right);
    Vec2 corner = placed.textFoot + Vec2(goesLeft ? -9 - placed.textSize.x : 9, -placed.textSize.y / 2);
    if (!isArrow && (corner.x < 16 || corner.x + placed.textSize.x > size.x - 16)) {
        placed.textFoot = std::ranges::max(outline, {}, [](const Vec2& p) { return p.y; });
        corner = placed.textFoot + Vec2(-placed.textSize.x / 2, 7);
    }
    corner += annotation.labelShift;
    const bool isInSight = placed.textFoot == glm::clamp(placed.textFoot, Vec2(0), size);
    placed.textCorner = isInSight ? glm::max(glm::min(corner, size - placed.textSize - 2.0), 2.0) : corner;
}

std::vector<Placed> placedIn(const Scene& scene, ViewportId view, const Vec2& size, const ViewMapping& mapping) {
    std::vector<Placed> all;
    const auto add = [&](const Annotation& annotation) {
        const ViewportId curved =
            scene.inUse([&](const Viewport& own) { return own.isCurved() && own.curved()->curve == annotation.id; });
        const bool isShownCurve = curved != kNoViewport;
        if (!showsAnnotationsOf(scene, view, annotation.displaySet) ||
            isOnOtherImage(annotation, scene.layerOf(view)) ||
            (annotation.kind == AnnotationKind::Curve && scene.viewport(view).belongsToCurve()))
            return;
        Placed placed{&annotation,
                      motionNear(seriesOf(scene, annotation.displaySet), scene.layerOf(view), annotation.anchor())};
        const bool isWanted = annotation.id == 0 || (isShownCurve && scene.screen.cellOf(curved));
        if (!(annotation.kind == AnnotationKind::Sphere ? placeSphere(mapping, placed)
                                                        : placeLines(mapping, isWanted, placed)))
            return;
        if (placed.hasText && !(isShownCurve && placed.isOffPicture) &&
            !(placed.strokes.empty() && placed.handles.empty()))
            placeText(scene, size, placed);
        all.push_back(std::move(placed));
    };
    if (scene.display.showsAnnotations) std::ranges::for_each(scene.annotations, add);
    if (scene.sketch.annotation) add(*scene.sketch.annotation);
    return all;
}

void drawMarks(const Placed& placed, const Stroke& stroke, Overlay& overlay) {
    const AnnotationKind kind = placed.annotation->kind;
    if (kind == AnnotationKind::Arrow && !placed.strokes.empty() && placed.strokes[0][0] != placed.strokes[0][1]) {
        const Vec2 tip = placed.strokes[0][0];
        const Vec2 back = 13.0 * glm::normalize(placed.strokes[0][1] - tip);
        const Vec2 aside = 0.38 * Vec2(-back.y, back.x);
        overlay.emplace_back(
            Polygon{{tip, tip + back + aside, tip + back - aside}, stroke.colour, {Colour(0), 0.6, 0.8}});
    } else if (kind == AnnotationKind::Point && !placed.handles.empty()) {
        for (const Vec2& arm : {Vec2(1, 0), Vec2(-1, 0), Vec2(0, 1), Vec2(0, -1)})
            overlay.emplace_back(
                Polyline{{placed.handles[0].second + 2.5 * arm, placed.handles[0].second + 7.0 * arm}, stroke});
    } else if (kind == AnnotationKind::Cobb && placed.strokes.size() == 2) {
        const auto middleOf = [&](int line) { return (placed.strokes[line][0] + placed.strokes[line][1]) / 2.0; };
        overlay.emplace_back(Polyline{{middleOf(0), middleOf(1)}, {stroke.colour, 0.7, 1, true, true}});
    }
}

void drawText(const Placed& placed, const Colour& colour, Overlay& overlay) {
    const Vec2 nearest = glm::clamp(placed.textFoot, placed.textCorner, placed.textCorner + placed.textSize);
    if (!placed.lines.empty() && glm::length(nearest - placed.textFoot) > 16)
        overlay.emplace_back(Polyline{{placed.textFoot, nearest}, {colour, 0.7, 1, true, true}});
    // The width is an estimate, so text to the left of its shape is set flush right.
    const double side = placed.textCorner.x + placed.textSize.x < placed.textFoot.x ? 1 : 0;
    for (std::size_t line = 0; line < placed.lines.size(); ++line) {
        const Vec2 position =
            placed.textCorner + Vec2(side * placed.textSize.x, kLineHeight * static_cast<double>(line));
        overlay.emplace_back(Label{
            .text = placed.lines[line], .position = position, .anchor = {side, 0}, .colour = colour, .hasPlate = true});
    }
}

/// In 3D, whether tissue hides all that it points at.
bool isBehindTissue(const Placed& placed, const Projection& projection, const Vec2& size, const Frame* frame) {
    const Annotation& annotation = *placed.annotation;
    const double slackMm = 2 * annotation.displaySet->geometry.grid().meanSpacingMm();
    const auto isHidden = [&](const PatientPoint& own) {
        const PatientPoint point = placed.viewFromOwn(own);
        const auto position = projection.positionOf(point);
        return position &&
               frame->hides(*position / size, projection.depthMmOf(point) - slackMm - 4 * projection.pixelMmAt(point));
    };
    if (frame == nullptr) return false;
    return annotation.kind == AnnotationKind::Arrow ? isHidden(annotation.points[0])
                                                    : std::ranges::all_of(annotation.points, isHidden);
}

double distanceToLines(const std::vector<std::vector<Vec2>>& strokes, const Vec2& position) {
    double least = INFINITY;
    for (const std::vector<Vec2>& line : strokes) {
        for (std::size_t index = 1; index < line.size(); ++index) {
            const Vec2 leg = line[index] - line[index - 1];
            const double share =
                std::clamp(glm::dot(position - line[index - 1], leg) / (glm::dot(leg, leg) + 1e-12), 0.0, 1.0);
            least = std::min(least, glm::length(line[index - 1] + leg * share - position));
        }
    }
    return least;
}

/// `edit` gets the annotation as it was, and the pointer's position. A shape that is changed in `drawnIn` measures what
/// that view shows.
AnnotationGrip gripOf(const Placed& placed, const char* label, std::optional<ViewportId> drawnIn,
                      const std::function<void(Annotation&, const Vec2&)>& edit) {
    return {placed.annotation->id,
            {label, [edit, drawnIn, before = *placed.annotation](Scene& scene, const Vec2& position) {
                 Annotation* annotation = scene.annotation(before.id);
                 if (annotation == nullptr) return;
                 scene.selectedAnnotation = before.id;
                 edit(*annotation = before, position);
                 if (drawnIn && scene.find(*drawnIn) != nullptr) noteWhatIsShown(scene, *drawnIn, *annotation);
             }}};
}

}  // namespace

void drawAnnotations(const Scene& scene, ViewportId view, const Vec2& size, const Frame* frame, Overlay& overlay) {
    if (scene.sketch.view == view && !scene.sketch.outline.empty()) {
        overlay.emplace_back(
            Polygon{scene.sketch.outline, kScalpelColour, {kScalpelColour, 1, 1.5, false, true}, 0.18});
        overlay.emplace_back(Dot{scene.sketch.outline.back(), 3, kScalpelColour});
    }
    if (scene.viewport(view).isPlane() && scene.display.showsAnnotations)
        drawSegmentFindings(scene, view, size, overlay);
    if (scene.annotations.empty() && !scene.sketch.annotation) return;
    const ViewMapping mapping(scene, view, size);
    for (Placed& placed : placedIn(scene, view, size, mapping)) {
        const Annotation& annotation = *placed.annotation;
        const bool isSelected = annotation.id == scene.selectedAnnotation || annotation.id == 0;
        const Colour colour = isSelected ? kSelectedColour : kAnnotationColour;
        const bool isBehind =
            mapping.projection() != nullptr && isBehindTissue(placed, *mapping.projection(), size, frame);
        if (isBehind && placed.hasText && placed.textCorner != Vec2(0)) placed.lines.emplace_back("Behind");
        const Stroke stroke{colour, isBehind ? 0.6 : 1, annotation.kind == AnnotationKind::Arrow ? 2 : 1.3,
                            placed.isOffPicture || isBehind, true};
        if (mapping.slice() != nullptr && annotation.kind == AnnotationKind::Sphere)
            drawThresholdOutline(scene, view, *mapping.slice(), annotation, overlay);
        if (mapping.projection() != nullptr && (annotation.info().isPlanar || (annotation.isLine() && !isBehind))) {
            for (const std::vector<PatientPoint>& line : annotation.strokes()) {
                for (std::size_t leg = 1; leg < line.size(); ++leg)
                    SpaceLines{*mapping.projection(), size, frame, 0.3}.draw(placed.viewFromOwn(line[leg - 1]),
                                                                             placed.viewFromOwn(line[leg]),
                                                                             {colour, 1, stroke.width}, overlay);
            }
        } else {
            for (const std::vector<Vec2>& line : placed.strokes) overlay.emplace_back(Polyline{line, stroke});
        }
        if (!isBehind || annotation.kind != AnnotationKind::Arrow) drawMarks(placed, stroke, overlay);
        for (const auto& [index, position] : placed.handles) {
            const bool hidesAnatomy =
                annotation.kind == AnnotationKind::Point || (annotation.kind == AnnotationKind::Arrow && index == 0);
            if (!hidesAnatomy &&
                (isSelected || annotation.kind <= AnnotationKind::Cobb || annotation.kind > AnnotationKind::Curve))
                overlay.emplace_back(
                    Dot{position, isSelected ? 3.5 : 2.2, index < annotation.points.size() ? colour : Colour(1)});
        }
        drawText(placed, colour, overlay);
    }
}

std::optional<AnnotationGrip> annotationGripAt(const Scene& scene, const PointerEvent& event, bool takesLines) {
    if (scene.annotations.empty()) return std::nullopt;
    const auto mapping = std::make_shared<const ViewMapping>(scene, event.view, event.viewSize);
    std::vector<Placed> all = placedIn(scene, event.view, event.viewSize, *mapping);
    std::erase_if(all, [](const Placed& placed) { return placed.annotation->id == 0; });
    std::ranges::reverse(all);
    const Vec2 start = event.position;
    const auto movedTo = [mapping](const Placed& placed) {
        return [mapping, motion = placed.viewFromOwn](const Vec2& position, const PatientPoint& near) {
            return motion.inverse()(mapping->pointAt(position, motion(near)));
        };
    };
    for (const Placed& placed : all) {
        for (const auto& [index, position] : placed.handles) {
            const bool isHidden =
                index == placed.annotation->points.size() && placed.annotation->id != scene.selectedAnnotation;
            if (glm::length(position - start) > 7 || isHidden) continue;
            return gripOf(
                placed, "Edit measurement", event.view,
                [index = index, offset = position - start, pointAt = movedTo(placed)](Annotation& a, const Vec2& at) {
                    a.movePoint(index, pointAt(at + offset, a.handles()[index]));
                });
        }
    }
    for (const Placed& placed : all) {
        if (!placed.lines.empty() && start == glm::clamp(start, placed.textCorner, placed.textCorner + placed.textSize))
            return gripOf(placed, "Move label", std::nullopt,
                          [start](Annotation& a, const Vec2& at) { a.labelShift += at - start; });
        if (!takesLines || mapping->slice() == nullptr || placed.isOffPicture ||
            distanceToLines(placed.strokes, start) > 4)
            continue;
        return gripOf(placed, "Move measurement", event.view,
                      [start, pointAt = movedTo(placed)](Annotation& a, const Vec2& at) {
                          const Vec3 shiftMm = pointAt(at, a.points[0]) - pointAt(start, a.points[0]);
                          for (PatientPoint& point : a.points) point = point + shiftMm;
                      });
    }
    return std::nullopt;
}

}  // namespace trivox
