#include "interaction/drags.h"

#include <algorithm>

#include "interaction/look_commands.h"
#include "scene/flight.h"
#include "scene/slicing.h"

#include "interaction/view_mapping.h"
#include "scene/comparison.h"
#include "scene/layers.h"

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
    return {"Window", [start, window = scene.layerOf(start.view).sliceLook.window](Scene& s, const Vec2& position) {
                s.layerOf(start.view).sliceLook.window = dragged(window, position - start.position);
            }};
}

Drag fusedWindowDrag(const Scene& scene, const PointerEvent& start) {
    const std::vector<const Layer*> fused = fusedOnto(scene, scene.layerOf(start.view));
    if (fused.empty() || fused[0]->labels.map) return windowDrag(scene, start);
    return {"Window", [start, layer = fused[0] - scene.layers.data(), window = fused[0]->sliceLook.window](
                          Scene& s, const Vec2& position) {
                const Vec2 pixels = position - start.position;
                Layer& changed = s.layers.at(layer);
                // Activity is read from 0, so only the top moves.
                changed.sliceLook.window =
                    isEmission(*changed.displaySet)
                        ? Window::between(window.low(), window.low() + window.width * std::exp2((pixels.x + pixels.y) /
                                                                                                kPixelsPerDoubling))
                        : dragged(window, pixels);
            }};
}

Drag outlineDrag(const PointerEvent& start) {
    return {"Outline", [start](Scene& s, const Vec2& position) {
                if (s.sketch.outline.empty()) s.sketch = {std::nullopt, start.view, {start.position}};
                if (glm::length(position - s.sketch.outline.back()) >= 2) s.sketch.outline.push_back(position);
            }};
}

Drag panDrag(const Scene& scene, const PointerEvent& start) {
    if (scene.views[start.view].isCurved()) {
        return {"Pan", [start, panMm = scene.curved.panMm, pixelMm = curvedFrameOf(scene, start.viewSize).pixelMm()](
                           Scene& s, const Vec2& position) {
                    s.curved.panMm = panMm + (start.position - position) * pixelMm;
                }};
    }
    const std::size_t view = zoomedViewOf(scene, start.view);
    if (const SliceView* slice = scene.views[view].slice()) {
        const SliceFrame frame = sliceFrameOf(scene, view, start.viewSize);
        return {"Pan", [start, view, frame, panMm = slice->panMm](Scene& s, const Vec2& position) {
                    s.views[view].slice()->panMm = panMm + (frame.pointAt(start.position) - frame.pointAt(position));
                }};
    }
    const Camera camera = scene.views[start.view].volume()->camera;
    const double pixelMm = projectionOf(scene, start.view, start.viewSize).pixelMmAt(camera.lookAt);
    return {"Pan", [start, camera, pixelMm](Scene& s, const Vec2& position) {
                const Vec2 movedMm = (position - start.position) * pixelMm;
                const Vec3 shift = camera.screenUp() * movedMm.y - camera.screenRight() * movedMm.x;
                Camera& moved = s.views[start.view].volume()->camera;
                moved.eye = camera.eye + shift;
                moved.lookAt = camera.lookAt + shift;
            }};
}

void zoomView(Scene& scene, const PointerEvent& at, double factor) {
    CurvedLook& curved = scene.curved;
    if (scene.views[at.view].isCurved()) {
        const double beforeMm = curvedFrameOf(scene, at.viewSize).pixelMm();
        curved.zoom = std::clamp(curved.zoom * factor, 0.1, 200.0);
        curved.panMm += (at.position - at.viewSize / 2.0) * (beforeMm - curvedFrameOf(scene, at.viewSize).pixelMm());
        return;
    }
    if (scene.views[at.view].belongsToCurve()) {
        const Grid& grid = scene.layerOf(at.view).grid();
        curved.sectionWidthMm =
            std::min(std::max(curved.sectionWidthMm / factor, 4 * grid.smallestSpacingMm()), 4 * grid.radiusMm());
        return;
    }
    const std::size_t view = zoomedViewOf(scene, at.view);
    if (SliceView* slice = scene.views[view].slice()) {
        const PatientPoint before = sliceFrameOf(scene, view, at.viewSize).pointAt(at.position);
        slice->zoom = std::clamp(slice->zoom * factor, 0.1, 200.0);
        slice->panMm += before - sliceFrameOf(scene, view, at.viewSize).pointAt(at.position);
        return;
    }
    if (scene.views[at.view].volume()->beforeFlight)
        return flyAhead(scene, at.view, std::log(factor) / std::log(kZoomPerNotch));
    Camera& camera = scene.views[at.view].volume()->camera;
    const double shownRadii = camera.distanceMm() * camera.tanHalfFov() / scene.layerOf(at.view).grid().radiusMm();
    camera = camera.zoomed(shownRadii / std::clamp(shownRadii / factor, 0.003, 10.0));
}

void scrollView(Scene& scene, std::size_t view, int steps) {
    if (!scene.views[view].belongsToCurve()) return scrollSlices(scene, view, steps);
    const Curve curve(shownCurveOf(scene)->points);
    moveAlongCurve(scene, crosshairAlongMm(scene, curve) + steps * scene.layerOf(view).grid().smallestSpacingMm());
}

Drag zoomDrag(const Scene& scene, const PointerEvent& start) {
    const std::size_t zoomed = zoomedViewOf(scene, start.view);
    return {"Zoom", [start, zoomed, view = scene.views[zoomed], curved = scene.curved](Scene& s, const Vec2& position) {
                s.views[zoomed] = view;
                s.curved = curved;
                zoomView(s, start, std::exp2((start.position.y - position.y) / kPixelsPerDoubling));
            }};
}

Drag scrollDrag(const Scene& scene, const PointerEvent& start) {
    const auto number = scene.views[start.view].isCurved() ? std::nullopt : sliceNumberOf(scene, start.view);
    const double pixelsPerSlice = std::clamp(number ? start.viewSize.y / number->count : 2.0, 1.0, 12.0);
    return {"Scroll", [start, pixelsPerSlice, crosshair = scene.crosshair, view = scene.views[start.view]](
                          Scene& s, const Vec2& position) {
                s.crosshair = crosshair;
                s.views[start.view] = view;
                scrollView(s, start.view, static_cast<int>((position.y - start.position.y) / pixelsPerSlice));
            }};
}

Drag crosshairDrag(const PointerEvent& start) {
    return {"Move crosshair", [start](Scene& s, const Vec2& position) {
                // Past a slanted edge of the volume, the nearest place inside would lie on another slice.
                const SliceFrame frame = sliceFrameOf(s, start.view, start.viewSize);
                moveCrosshair(s, start.view, frame.pointAt(position));
                if (!s.views[start.view].belongsToCurve())
                    setCrosshair(s, start.view, frame.plane().nearestTo(crosshairOf(s, start.view)));
            }};
}

Drag planeLineDrag(const Scene& scene, const PointerEvent& start, std::size_t other) {
    const SliceFrame frame = sliceFrameOf(scene, start.view, start.viewSize);
    const Vec3 normal = planeSeenFrom(scene, start.view, other).normal;
    // Sliding along the third plane's line leaves that plane where it is, even when the planes are not at right angles.
    Vec3 slide = normal - frame.axes.normal() * glm::dot(normal, frame.axes.normal());
    for (std::size_t third = 0; third < kMainSlices; ++third) {
        if (third == other || third == leadingViewOf(scene, start.view)) continue;
        const Vec3 along = glm::cross(frame.axes.normal(), planeSeenFrom(scene, start.view, third).normal);
        if (std::abs(glm::dot(along, normal)) > 0.3) slide = along;
    }
    return {"Move plane",
            [start, frame, normal, slide, crosshair = crosshairOf(scene, start.view)](Scene& s, const Vec2& position) {
                const double depthMm = glm::dot(frame.pointAt(position) - crosshair, normal);
                const PatientPoint target = crosshair + slide * (depthMm / glm::dot(slide, normal));
                crosshairDrag(start).move(s, frame.positionOf(target));
            }};
}

Drag arcballDrag(const Scene& scene, const PointerEvent& start) {
    return {"Rotate", [start, camera = scene.views[start.view].volume()->camera](Scene& s, const Vec2& position) {
                const Vec3 from = onBall(start.position, start.viewSize);
                const Vec3 to = onBall(position, start.viewSize);
                const Vec3 axis =
                    Mat3(camera.screenRight(), camera.screenUp(), -camera.forward()) * glm::cross(from, to);
                const double sine = glm::length(axis);
                // The camera turns against the volume, and a little farther than the pointer: half a turn edge to edge.
                s.views[start.view].volume()->camera =
                    sine < 1e-9 ? camera : camera.orbited(axis / sine, -1.4 * std::atan2(sine, glm::dot(from, to)));
            }};
}

Drag lookRoundDrag(const Scene& scene, const PointerEvent& start) {
    const Camera camera = scene.views[start.view].volume()->camera;
    return {"Look round", [start, camera](Scene& s, const Vec2& position) {
                const Vec2 turn = (position - start.position) * (2 * camera.tanHalfFov() / start.viewSize.y);
                const auto turned = [&](const Vec3& v) {
                    return rotated(rotated(v, camera.screenRight(), turn.y), camera.screenUp(), turn.x);
                };
                Camera& moved = s.views[start.view].volume()->camera;
                moved.lookAt = moved.eye + turned(camera.lookAt - camera.eye);
                moved.up = turned(camera.screenUp());
            }};
}

Drag tissueDrag(const Scene& scene, const PointerEvent& start, bool hides) {
    const SliceFrame frame = sliceFrameOf(scene, start.view, start.viewSize)
                                 .movedBy(motionBetween(scene.layerOf(start.view), scene.volumeLayer()));
    const auto path = std::make_shared<std::vector<PatientPoint>>(1, frame.pointAt(start.position));
    return {hides ? "Hide tissue" : "Show tissue",
            [=, function = scene.volumeLayer().volumeLook.function](Scene& s, const Vec2& position) {
                Layer& layer = s.volumeLayer();
                path->push_back(frame.pointAt(position));
                layer.volumeLook.function = function;
                // Values from another series would mean nothing here, but the place does.
                if (isAligned(s, layer)) markTissue(layer, *path, frame.axes.normal(), hides);
            }};
}

Drag transferDrag(const Scene& scene, const PointerEvent& start) {
    const Layer& layer = scene.layerOf(start.view);
    const double rangePerPixel =
        (layer.volume->histogram().percentile(0.999) - layer.volume->histogram().percentile(0.001)) / 1500;
    return {"Adjust 3D contrast", [start, rangePerPixel, look = layer.volumeLook](Scene& s, const Vec2& position) {
                const Vec2 pixels = position - start.position;
                VolumeLook& changed = s.layerOf(start.view).volumeLook;
                const double shift = pixels.y * rangePerPixel;
                const double factor = std::exp2(pixels.x / kPixelsPerDoubling);
                if (look.info().isProjection()) {
                    changed.projectionWindow = dragged(look.projectionWindow, pixels);
                } else if (look.mode == RenderMode::Band) {
                    changed.band.opaque = {look.band.opaque.width * factor, look.band.opaque.level + shift};
                } else if (look.mode == RenderMode::Iso) {
                    changed.isosurfaces = look.isosurfaces;
                    for (Isosurface& surface : changed.isosurfaces) surface.value += shift;
                } else {
                    changed.function = look.function.shiftedAndWidened(shift, factor);
                }
            }};
}

}  // namespace trivox
