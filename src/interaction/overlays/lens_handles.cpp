#include "interaction/overlays/lens_handles.h"

#include <numbers>

#include "render/passes/lens.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

const Colour kLensColour(0.55, 0.9, 1);

Polyline circleOf(const LensDisc& disc, bool isDashed) {
    constexpr int kCorners = 96;
    Polyline circle{{}, {kLensColour, 0.9, 1.5, isDashed, true}};
    for (int corner = 0; corner <= kCorners; ++corner) {
        const double angle = 2 * std::numbers::pi * corner / kCorners;
        circle.points.push_back(disc.centre + disc.radius * Vec2(std::cos(angle), std::sin(angle)));
    }
    return circle;
}

std::optional<LensDisc> discOf(const Scene& scene, ViewportId view, const Vec2& size) {
    const Lens& lens = scene.layerOf(view).lens;
    if (!lens.isOn || scene.viewport(view).volume() == nullptr) return std::nullopt;
    return LensDisc::of(lens, projectionOf(scene, view, size));
}

}  // namespace

void addLensHandles(const Scene& scene, ViewportId view, const Vec2& size, ClipHandles& into) {
    const ViewportId clipped = clippedViewFor(scene, view);
    const Lens& lens = scene.layerOf(clipped).lens;
    if (const auto disc = discOf(scene, view, size)) {
        into.outlines.emplace_back(circleOf(*disc, false));
        if (!scene.display.showsClipHandles) return;
        const auto resize = [view, disc = *disc, radiusMm = lens.radiusMm](Scene& s, const Vec2& position) {
            s.layerOf(view).lens.radiusMm =
                radiusMm * std::max(glm::length(position - disc.centre), 10.0) / disc.radius;
        };
        into.handles.push_back(
            {disc->centre + disc->radius * Vec2(std::sqrt(0.5)), kLensColour, {"Resize lens", resize}});
    } else if (lens.isOn && scene.display.showsClipHandles && scene.viewport(view).slice() != nullptr) {
        const SliceFrame frame = sliceFrameOf(scene, view, size);
        const Vec2 centre = frame.positionOf(lens.centre);
        const auto move = [clipped, frame, offMm = lens.centre - frame.pointAt(centre)](Scene& s,
                                                                                        const Vec2& position) {
            s.layerOf(clipped).lens.centre = frame.pointAt(position) + offMm;
        };
        into.outlines.emplace_back(circleOf({centre, lens.radiusMm / frame.pixelMm}, true));
        into.handles.push_back({centre, kLensColour, {"Move lens", move}});
    }
}

bool isOverLens(const Scene& scene, const PointerEvent& event) {
    const auto disc = discOf(scene, event.view, event.viewSize);
    return disc && glm::length(event.position - disc->centre) < disc->radius;
}

Drag lensDrag(const Scene& scene, const PointerEvent& start) {
    const PatientPoint centre = scene.layerOf(start.view).lens.centre;
    const Camera camera = scene.viewport(start.view).volume()->camera;
    const double pixelMm = projectionOf(scene, start.view, start.viewSize).pixelMmAt(centre);
    return {"Move lens", [=](Scene& s, const Vec2& position) {
                const Vec2 movedMm = (position - start.position) * pixelMm;
                s.layerOf(start.view).lens.centre =
                    centre + camera.screenRight() * movedMm.x - camera.screenUp() * movedMm.y;
            }};
}

void pushLens(Scene& scene, const PointerEvent& at, int steps) {
    Layer& layer = scene.layerOf(at.view);
    const Projection projection = projectionOf(scene, at.view, at.viewSize);
    if (const auto position = projection.positionOf(layer.lens.centre))
        layer.lens.centre =
            layer.lens.centre + projection.rayThrough(*position).direction * (steps * layer.grid().radiusMm() / 60);
}

}  // namespace trivox
