#include "interaction/overlays/crosshair.h"

#include <numbers>

#include "scene/layout/comparison.h"
#include "scene/layout/positions.h"
#include "scene/layout/sync.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

/// Crosshair lines end this far from the view's edge, clear of the orientation letters.
constexpr double kEdgeRoom = 24;
/// The handle of a thin slice stands this far off its line, which can so be grabbed too.
constexpr double kSlabHandleOffset = 9;

Vec2 reachOf(const Vec2& middle, const Vec2& along, const Vec2& size) {
    Vec2 reach(-1e9, 1e9);
    for (int axis = 0; axis < 2; ++axis) {
        if (std::abs(along[axis]) < 0.1) continue;
        const Vec2 ends = (Vec2(kEdgeRoom, size[axis] - kEdgeRoom) - middle[axis]) / along[axis];
        reach = {std::max(reach[0], std::min(ends[0], ends[1])), std::min(reach[1], std::max(ends[0], ends[1]))};
    }
    return reach;
}

Drag turnDrag(const Scene& scene, ViewportId view, const SliceFrame& frame, const Vec2& centre, const Vec2& start) {
    // A mirrored picture turns the other way.
    const double sense = glm::dot(frame.axes.normal(), scene.viewport(view).slice()->axes.normal()) < 0 ? -1 : 1;
    std::map<ViewportId, SliceView> before;
    for (const ViewportId plane : planesOf(scene, view)) {
        if (plane != kNoViewport) before.emplace(plane, *scene.viewport(plane).slice());
    }
    return {"Turn planes", [=](Scene& s, const Vec2& position) {
                constexpr double kSnapRadians = 0.012;
                const auto angleOf = [&](const Vec2& p) { return std::atan2(p.y - centre.y, p.x - centre.x); };
                const double offSquare = std::remainder(angleOf(position), std::numbers::pi / 2);
                const double radians =
                    angleOf(position) - angleOf(start) - (std::abs(offSquare) < kSnapRadians ? offSquare : 0);
                for (const auto& [plane, slice] : before) s.viewport(plane).view = slice;
                turnOtherPlanes(s, view, sense * radians);
            }};
}

Drag slabDrag(const CrosshairLine& crossing, double side, double mmPerPixel, double leastMm) {
    return {"Slab", [=](Scene& scene, const Vec2& position) {
                const double pixels =
                    side * glm::dot(position - crossing.middle, crossing.line.across) - kSlabHandleOffset;
                const double thicknessMm = 2 * pixels * mmPerPixel;
                const double unit = std::pow(10, std::floor(std::log10(2 * leastMm)));
                scene.viewport(crossing.view).slice()->slab.thicknessMm =
                    thicknessMm < leastMm ? 0 : std::round(thicknessMm / unit) * unit;
            }};
}

}  // namespace

Crosshair Crosshair::of(const Scene& scene, ViewportId view, const SliceFrame& frame) {
    Crosshair crosshair{frame.positionOf(crosshairOf(scene, view)), {}};
    if (!scene.viewport(view).isMpr()) return {Vec2(-1e6), {}};
    for (const ViewportId other : planesOf(scene, view)) {
        const auto line =
            other == view || other == kNoViewport ? std::nullopt : lineOf(planeSeenFrom(scene, view, other), frame);
        if (line) crosshair.lines.push_back({other, *line});
    }
    if (crosshair.lines.size() >= 2) {
        const PictureLine& first = crosshair.lines[0].line;
        const PictureLine& second = crosshair.lines[1].line;
        const double sine = glm::dot(first.along(), second.across);
        if (std::abs(sine) > 0.1)
            crosshair.centre =
                first.point + first.along() * (glm::dot(second.point - first.point, second.across) / sine);
    }
    for (CrosshairLine& crossing : crosshair.lines) {
        const Vec2 along = crossing.line.along();
        crossing.middle = crossing.line.point + along * glm::dot(crosshair.centre - crossing.line.point, along);
        crossing.reach = reachOf(crossing.middle, along, frame.size);
        const double steepness = glm::length(frame.inPlane(planeSeenFrom(scene, view, crossing.view).normal));
        crossing.slabPixels = scene.viewport(crossing.view).slice()->slab.thicknessMm / 2 / steepness / frame.pixelMm;
    }
    return crosshair;
}

std::vector<Handle> Crosshair::handles(const Scene& scene, ViewportId view, const SliceFrame& frame) const {
    std::vector<Handle> all;
    for (const CrosshairLine& crossing : lines) {
        const Colour colour = colourOf(scene.viewport(crossing.view).slice()->kind);
        const Vec2 along = crossing.line.along();
        for (const double end : {crossing.reach[0], crossing.reach[1]}) {
            const Vec2 position = crossing.middle + along * end;
            if (std::abs(end) > 3 * kGap)
                all.push_back({position, colour, turnDrag(scene, view, frame, centre, position)});
        }
        const double longer = -crossing.reach[0] > crossing.reach[1] ? crossing.reach[0] : crossing.reach[1];
        const double steepness = glm::length(frame.inPlane(planeSeenFrom(scene, view, crossing.view).normal));
        for (const double side : {-1, 1}) {
            all.push_back({crossing.middle + along * (0.7 * longer) +
                               crossing.line.across * (side * (crossing.slabPixels + kSlabHandleOffset)),
                           colour,
                           slabDrag(crossing, side, frame.pixelMm * steepness,
                                    scene.layerOf(crossing.view).grid().smallestSpacingMm()),
                           Handle::Shape::Square});
        }
    }
    return all;
}

void Crosshair::drawInto(const Scene& scene, Overlay& overlay) const {
    for (const CrosshairLine& crossing : lines) {
        const Colour colour = colourOf(scene.viewport(crossing.view).slice()->kind);
        const auto draw = [&](const Vec2& part, double aside, const Stroke& stroke) {
            const Vec2 middle = crossing.middle + crossing.line.across * aside;
            if (part[0] < part[1])
                overlay.emplace_back(Polyline{
                    {middle + crossing.line.along() * part[0], middle + crossing.line.along() * part[1]}, stroke});
        };
        const Stroke solid{colour, 0.9, 1, false, true};
        draw({crossing.reach[0], std::min(crossing.reach[1], -kGap)}, 0, solid);
        draw({std::max(crossing.reach[0], kGap), crossing.reach[1]}, 0, solid);
        for (const double side : {-1, 1}) {
            if (crossing.slabPixels > 1.5) draw(crossing.reach, side * crossing.slabPixels, {colour, 0.7, 1, true});
        }
    }
}

void drawReferenceLines(const Scene& scene, ViewportId view, const SliceFrame& frame, Overlay& overlay) {
    const Viewport& own = scene.viewport(view);
    // Lines from every viewport would cover a grid of series, so only the plane in use draws one.
    const Viewport* source = scene.find(scene.planeInUse());
    if (!own.isPlane() || source == nullptr || source->id == view || !scene.screen.cellOf(source->id)) return;
    const Layer& other = source->base();
    const bool isCrosshairLine =
        other.displaySet == own.base().displaySet && std::ranges::count(planesOf(scene, view), source->id) > 0;
    if (isCrosshairLine || !canSync(own, *source, Sync::Position) || !areTrulyAligned(scene, own.base(), other)) return;
    const Rigid motion = linkBetween(scene, *source, own);
    const Plane seen = planeSeenFrom(scene, view, source->id);
    // Nearly parallel planes meet in a line that tells nothing.
    if (std::abs(glm::dot(seen.normal, frame.axes.normal())) > 0.9) return;
    const CrossSection stack = CrossSection::of(frame.plane(), CropBox{}.faces(other.grid().movedBy(motion)));
    Polyline outline{{}, {Colour(0.75), 0.55, 1, true}};
    Polyline shown{{},
                   {colourOf(source->slice()->kind), own.isMpr() && scene.display.showsCrosshair ? 0.5 : 0.9,
                    own.isMpr() ? 2.0 : 1.0}};
    for (std::size_t corner = 0; corner < stack.corners.size(); ++corner) {
        const PatientPoint& from = stack.corners[corner];
        const PatientPoint& to = stack.corners[(corner + 1) % stack.corners.size()];
        outline.points.insert(outline.points.end(), {frame.positionOf(from), frame.positionOf(to)});
        const Vec2 offMm(seen.distanceMm(from), seen.distanceMm(to));
        if ((offMm[0] < 0) != (offMm[1] < 0))
            shown.points.push_back(frame.positionOf(from + (to - from) * (offMm[0] / (offMm[0] - offMm[1]))));
    }
    overlay.insert(overlay.end(), {outline, shown});
}

void drawPositionMark(const Scene& scene, ViewportId view, const SliceFrame& frame, Overlay& overlay) {
    const Viewport& own = scene.viewport(view);
    if (!scene.marksPosition || !own.isStack() || !hasPlace(*own.base().displaySet)) return;
    if (!areAligned(own.base(), scene.activeLayer())) return;
    const Vec2 centre = frame.positionOf(own.position);
    for (const Vec2& arm : {Vec2(1, 0), Vec2(-1, 0), Vec2(0, 1), Vec2(0, -1)})
        overlay.emplace_back(
            Polyline{{centre + 7.0 * arm, centre + 17.0 * arm}, {{0.45, 1, 0.6}, 1, 1.5, false, true}});
}

}  // namespace trivox
