#include "interaction/tools/drags.h"

#include <algorithm>

#include "interaction/edits/property_edits.h"
#include "scene/presentation/flight.h"
#include "scene/presentation/slicing.h"

#include "interaction/view_mapping.h"
#include "scene/layout/comparison.h"
#include "scene/layout/positions.h"
#include "scene/layout/stacks.h"
#include "scene/layout/sync.h"
#include "scene/layout/sync_following.h"
#include "scene/model/registrations.h"
#include "scene/model/suv.h"

namespace trivox {
namespace {

/// A drag of this many pixels doubles a width or a magnification.
constexpr double kPixelsPerDoubling = 160;

/// In proportion to the width, so that a brain window moves finely and a lung window fast.
Window dragged(const Window& window, const Vec2& pixels) {
    const double width = std::clamp(window.width * std::exp2(pixels.x / kPixelsPerDoubling), 1e-12, 1e12);
    const double unit = width >= 20 ? 1 : std::pow(10, std::floor(std::log10(width)) - 2);
    return {std::round(width / unit) * unit, std::round((window.level + pixels.y * window.width / 300) / unit) * unit};
}

/// Bell's trackball: a sphere in the middle that runs out into a hyperbolic sheet. x is right, y up, z towards the
/// viewer.
Vec3 onBall(const Vec2& position, const Vec2& size) {
    const Vec2 p = (position - size / 2.0) / (0.5 * std::min(size.x, size.y));
    const double squared = glm::dot(p, p);
    return glm::normalize(Vec3(p.x, -p.y, squared <= 0.5 ? std::sqrt(1 - squared) : 0.5 / std::sqrt(squared)));
}

}  // namespace

Drag windowDrag(const Scene& scene, const PointerEvent& start) {
    return {"Window",
            [start, window = scene.layerOf(start.view).slicePresentation.window](Scene& s, const Vec2& position) {
                s.layerOf(start.view).slicePresentation.window = dragged(window, position - start.position);
            }};
}

Drag fusedWindowDrag(const Scene& scene, const PointerEvent& start) {
    const std::vector<const Layer*> fused = scene.viewport(start.view).fused();
    if (fused.empty()) return windowDrag(scene, start);
    return {"Window", [start, layer = fused[0] - scene.viewport(start.view).layers.data(),
                       window = fused[0]->slicePresentation.window](Scene& s, const Vec2& position) {
                const Vec2 pixels = position - start.position;
                Layer& changed = s.viewport(start.view).layers.at(layer);
                // Activity is read from 0, so only the top moves.
                changed.slicePresentation.window =
                    isEmission(*changed.displaySet)
                        ? Window::between(window.low(), window.low() + window.width * std::exp2((pixels.x + pixels.y) /
                                                                                                kPixelsPerDoubling))
                        : dragged(window, pixels);
            }};
}

Drag panDrag(const Scene& scene, const PointerEvent& start) {
    if (const CurvedView* curved = scene.viewport(start.view).curved()) {
        const double pixelMm = curvedFrameOf(scene, start.view, start.viewSize).pixelMm();
        return {"Pan", [start, panMm = curved->panMm, pixelMm](Scene& s, const Vec2& position) {
                    curvedViewOf(s, start.view).panMm = panMm + (start.position - position) * pixelMm;
                }};
    }
    if (scene.viewport(start.view).slice() != nullptr) {
        const ViewportId view = zoomLeaderOf(scene, start.view);
        const SliceFrame frame = sliceFrameOf(scene, start.view, start.viewSize)
                                     .movedBy(motionBetween(scene.layerOf(start.view), scene.layerOf(view)));
        return {"Pan",
                [start, view, frame, panMm = scene.viewport(view).slice()->panMm](Scene& s, const Vec2& position) {
                    s.viewport(view).slice()->panMm = panMm + (frame.pointAt(start.position) - frame.pointAt(position));
                }};
    }
    const Camera camera = scene.viewport(start.view).volume()->camera;
    const double pixelMm = projectionOf(scene, start.view, start.viewSize).pixelMmAt(camera.lookAt);
    return {"Pan", [start, camera, pixelMm](Scene& s, const Vec2& position) {
                const Vec2 movedMm = (position - start.position) * pixelMm;
                const Vec3 shift = camera.screenUp() * movedMm.y - camera.screenRight() * movedMm.x;
                Camera& moved = s.viewport(start.view).volume()->camera;
                moved.eye = camera.eye + shift;
                moved.lookAt = camera.lookAt + shift;
            }};
}

void zoomView(Scene& scene, const PointerEvent& at, double factor) {
    if (CurvedView* curved = scene.viewport(at.view).curved()) {
        const double beforeMm = curvedFrameOf(scene, at.view, at.viewSize).pixelMm();
        curved->zoom = std::clamp(curved->zoom * factor, 0.1, 200.0);
        curved->panMm +=
            (at.position - at.viewSize / 2.0) * (beforeMm - curvedFrameOf(scene, at.view, at.viewSize).pixelMm());
        return;
    }
    if (scene.viewport(at.view).isSection()) {
        const Grid& grid = scene.layerOf(at.view).grid();
        double& widthMm = curvedViewOf(scene, at.view).sectionWidthMm;
        widthMm = std::min(std::max(widthMm / factor, 4 * grid.smallestSpacingMm()), 4 * grid.radiusMm());
        return;
    }
    const ViewportId view = zoomLeaderOf(scene, at.view);
    if (SliceView* slice = scene.viewport(view).slice()) {
        const auto pointed = [&] { return sliceFrameOf(scene, at.view, at.viewSize).pointAt(at.position); };
        const PatientPoint before = pointed();
        slice->fixedScale.reset();
        slice->zoom = std::clamp(slice->zoom * factor, 0.1, 200.0);
        slice->panMm += motionBetween(scene.layerOf(at.view), scene.layerOf(view)).linear * (before - pointed());
        return;
    }
    if (scene.viewport(at.view).volume()->beforeFlight)
        return flyAhead(scene, at.view, std::log(factor) / std::log(kZoomPerNotch));
    Camera& camera = scene.viewport(at.view).volume()->camera;
    const double shownRadii = camera.distanceMm() * camera.tanHalfFov() / scene.layerOf(at.view).grid().radiusMm();
    camera = camera.zoomed(shownRadii / std::clamp(shownRadii / factor, 0.003, 10.0));
}

void scrollView(Scene& scene, ViewportId view, int steps) {
    const Viewport& viewport = scene.viewport(view);
    if (pagesThroughFrames(viewport))
        return wantFrame(
            scene, view,
            viewport.base().wantedFrame.value_or(viewport.base().frame) + pagingSenseOf(scene, view) * steps);
    if (!viewport.belongsToCurve()) return scrollSlices(scene, view, steps);
    const Curve curve(curveOf(scene, view).points);
    moveAlongCurve(scene, view,
                   crosshairAlongMm(scene, view, curve) + steps * viewport.base().grid().smallestSpacingMm());
}

Drag zoomDrag(const Scene& scene, const PointerEvent& start) {
    const Viewport& own = scene.viewport(start.view);
    const ViewportId zoomed = own.isSection() ? own.slice()->section->curved : zoomLeaderOf(scene, start.view);
    return {"Zoom", [start, zoomed, view = scene.viewport(zoomed).view](Scene& s, const Vec2& position) {
                s.viewport(zoomed).view = view;
                zoomView(s, start, std::exp2((start.position.y - position.y) / kPixelsPerDoubling));
            }};
}

Drag scrollDrag(const Scene& scene, const PointerEvent& start) {
    const Viewport& viewport = scene.viewport(start.view);
    const auto number = viewport.isCurved() ? std::nullopt : sliceNumberOf(scene, start.view);
    const int count =
        pagesThroughFrames(viewport) ? viewport.base().displaySet->frameCount : (number ? number->count : 0);
    const double pixelsPerSlice = std::clamp(count > 0 ? start.viewSize.y / count : 2.0, 1.0, 12.0);
    return {"Scroll", [start, pixelsPerSlice, done = std::make_shared<int>(0)](Scene& s, const Vec2& position) {
                const auto steps = static_cast<int>((position.y - start.position.y) / pixelsPerSlice);
                if (steps != *done) scrollView(s, start.view, steps - std::exchange(*done, steps));
            }};
}

Drag crosshairDrag(const PointerEvent& start) {
    return {"Move crosshair", [start](Scene& s, const Vec2& position) {
                const SliceFrame frame = sliceFrameOf(s, start.view, start.viewSize);
                const PatientPoint inside = nearestInside(s.viewport(start.view), frame.pointAt(position));
                // Past a slanted edge of the volume, the nearest place inside would lie on another slice.
                findPoint(s, start.view, s.viewport(start.view).isSection() ? inside : frame.plane().nearestTo(inside));
            }};
}

Drag planeLineDrag(const Scene& scene, const PointerEvent& start, ViewportId other) {
    const SliceFrame frame = sliceFrameOf(scene, start.view, start.viewSize);
    const Vec3 normal = planeSeenFrom(scene, start.view, other).normal;
    // Sliding along the third plane's line leaves that plane where it is, even when the planes are not at right angles.
    Vec3 slide = normal - frame.axes.normal() * glm::dot(normal, frame.axes.normal());
    for (const ViewportId third : planesOf(scene, start.view)) {
        if (third == other || third == start.view || third == kNoViewport) continue;
        const Vec3 along = glm::cross(frame.axes.normal(), planeSeenFrom(scene, start.view, third).normal);
        if (std::abs(glm::dot(along, normal)) > 0.3) slide = along;
    }
    return {"Move plane",
            [start, frame, normal, slide, crosshair = crosshairOf(scene, start.view)](Scene& s, const Vec2& position) {
                const double depthMm = glm::dot(frame.pointAt(position) - crosshair, normal);
                const PatientPoint target = crosshair + slide * (depthMm / glm::dot(slide, normal));
                setCrosshair(s, start.view, frame.plane().nearestTo(nearestInside(s.viewport(start.view), target)));
            }};
}

Drag arcballDrag(const Scene& scene, const PointerEvent& start) {
    return {"Rotate", [start, camera = scene.viewport(start.view).volume()->camera](Scene& s, const Vec2& position) {
                const Vec3 from = onBall(start.position, start.viewSize);
                const Vec3 to = onBall(position, start.viewSize);
                const Vec3 axis =
                    Mat3(camera.screenRight(), camera.screenUp(), -camera.forward()) * glm::cross(from, to);
                const double sine = glm::length(axis);
                // The camera turns against the volume, and a little farther than the pointer: half a turn edge to edge.
                s.viewport(start.view).volume()->camera =
                    sine < 1e-9 ? camera : camera.orbited(axis / sine, -1.4 * std::atan2(sine, glm::dot(from, to)));
            }};
}

Drag lookRoundDrag(const Scene& scene, const PointerEvent& start) {
    const Camera camera = scene.viewport(start.view).volume()->camera;
    return {"Look round", [start, camera](Scene& s, const Vec2& position) {
                const Vec2 turn = (position - start.position) * (2 * camera.tanHalfFov() / start.viewSize.y);
                const auto turned = [&](const Vec3& v) {
                    return rotated(rotated(v, camera.screenRight(), turn.y), camera.screenUp(), turn.x);
                };
                Camera& moved = s.viewport(start.view).volume()->camera;
                moved.lookAt = moved.eye + turned(camera.lookAt - camera.eye);
                moved.up = turned(camera.screenUp());
            }};
}

Drag tissueDrag(const Scene& scene, const PointerEvent& start, bool hides) {
    const SliceFrame frame = sliceFrameOf(scene, start.view, start.viewSize)
                                 .movedBy(motionBetween(scene.layerOf(start.view), scene.volumeLayer()));
    const auto path = std::make_shared<std::vector<PatientPoint>>(1, frame.pointAt(start.position));
    return {hides ? "Hide tissue" : "Show tissue",
            [=, function = scene.volumeLayer().volumeProperty.function](Scene& s, const Vec2& position) {
                Layer& layer = s.volumeLayer();
                path->push_back(frame.pointAt(position));
                layer.volumeProperty.function = function;
                // Values from another series would mean nothing here, but the place does.
                if (areAligned(s.layerOf(start.view), layer)) markTissue(layer, *path, frame.axes.normal(), hides);
            }};
}

Drag transferDrag(const Scene& scene, const PointerEvent& start) {
    const Layer& layer = scene.layerOf(start.view);
    const double rangePerPixel =
        (layer.volume->histogram().percentile(0.999) - layer.volume->histogram().percentile(0.001)) / 1500;
    return {
        "Adjust 3D contrast",
        [start, rangePerPixel, presentation = layer.volumeProperty](Scene& s, const Vec2& position) {
            const Vec2 pixels = position - start.position;
            VolumeProperty& changed = s.layerOf(start.view).volumeProperty;
            const double shift = pixels.y * rangePerPixel;
            const double factor = std::exp2(pixels.x / kPixelsPerDoubling);
            if (presentation.info().isProjection()) {
                changed.projectionWindow = dragged(presentation.projectionWindow, pixels);
            } else if (presentation.mode == RenderMode::Band) {
                changed.band.opaque = {presentation.band.opaque.width * factor, presentation.band.opaque.level + shift};
            } else if (presentation.mode == RenderMode::Iso) {
                changed.isosurfaces = presentation.isosurfaces;
                for (Isosurface& surface : changed.isosurfaces) surface.value += shift;
            } else {
                changed.function = presentation.function.shiftedAndWidened(shift, factor);
            }
        }};
}

}  // namespace trivox
