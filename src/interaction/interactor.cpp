#include "interaction/interactor.h"

#include "interaction/clip_handles.h"
#include "interaction/drags.h"
#include "interaction/lens_handles.h"
#include "interaction/slice_overlay.h"
#include "interaction/volume_overlay.h"
#include "scene/defaults.h"
#include "scene/slicing.h"
#include "scene/volume_views.h"

namespace trivox {

std::optional<PatientPoint> pointUnder(const Scene& scene, const PointerEvent& event) {
    if (scene.views[event.view].slice() != nullptr)
        return sliceFrameOf(scene, event.view, event.viewSize).pointAt(event.position);
    const auto depthMm =
        event.frame != nullptr ? event.frame->depthMmAt(event.position / event.viewSize) : std::nullopt;
    if (!depthMm) return std::nullopt;
    return projectionOf(scene, event.view, event.viewSize).rayThrough(event.position).at(*depthMm);
}

void Interactor::press(const PointerEvent& event) {
    if (pressed_ || !hasView(event)) return;
    document_.apply("Choose view", [&](Scene& scene) { scene.activeView = event.view; });
    pressed_ = event;
    pressed_->frame = nullptr;
}

void Interactor::move(const PointerEvent& event) {
    const Scene& scene = document_.scene();
    if (!pressed_) {
        if (event.hasShift && hasView(event) && scene.views[event.view].slice() != nullptr) jumpCrosshair(event);
        return;
    }
    if (!drag_) {
        if (glm::length(event.position - pressed_->position) < kDragThreshold) return;
        drag_ = targetAt(*pressed_).drag;
        document_.beginGesture();
    }
    // A study that was opened meanwhile has ended the gesture.
    if (!document_.isInGesture()) return;
    document_.apply(drag_->label, [&](Scene& changed) { drag_->move(changed, event.position); });
}

bool Interactor::release(const PointerEvent& event) {
    if (!pressed_ || pressed_->button != event.button) return false;
    // A quick flick may bring no motion event at all.
    move(event);
    const bool wasClick = !drag_;
    pressed_.reset();
    drag_.reset();
    document_.endGesture();
    if (wasClick && event.button == Button::Left) click(event);
    return wasClick && event.button == Button::Right;
}

void Interactor::cancel() {
    if (drag_) document_.cancelGesture();
    pressed_.reset();
    drag_.reset();
}

void Interactor::click(const PointerEvent& event) {
    const Scene& scene = document_.scene();
    const bool isSlice = scene.views[event.view].slice() != nullptr;
    const auto side = isSlice ? std::nullopt : cubeSideAt(scene, event.view, event.viewSize, event.position);
    if (side) {
        document_.apply("Standard view", [&](Scene& changed) { viewFromSide(changed, event.view, *side); });
    } else if (event.hasControl || tool_ == Tool::Crosshair) {
        jumpCrosshair(event);
    } else if (isSlice && marksTissue()) {
        const Drag dab = tissueDrag(scene, event, tool_ == Tool::HideTissue);
        document_.apply(dab.label, [&](Scene& changed) { dab.move(changed, event.position); });
    }
}

void Interactor::jumpCrosshair(const PointerEvent& event) {
    document_.apply("Move crosshair", [&](Scene& scene) {
        if (scene.views[event.view].slice() != nullptr) {
            crosshairDrag(event).move(scene, event.position);
        } else if (const auto point = sharesCrosshair(scene, event.view) ? pointUnder(scene, event) : std::nullopt) {
            // A flying eye follows the crosshair, and must stop short of the wall.
            const VolumeView& view = *scene.views[event.view].volume();
            moveCrosshair(scene, event.view,
                          view.beforeFlight ? view.camera.eye + (*point - view.camera.eye) * 0.6 : *point);
        }
    });
}

void Interactor::doubleClick(const PointerEvent& event) {
    cancel();
    if (event.hasControl || !hasView(event)) return;
    document_.apply("Maximise", [&](Scene& scene) {
        scene.activeView = event.view;
        if (scene.layout == Layout::Single) {
            scene.layout = Layout::Grid;
        } else {
            scene.isMaximised = !scene.isMaximised;
        }
    });
}

void Interactor::wheel(const PointerEvent& event, int notches) {
    if (!hasView(event)) return;
    if (isOverLens(document_.scene(), event) && document_.scene().layerOf(event.view).lens.cutsAway &&
        !event.hasControl)
        return document_.apply("Move lens", [&](Scene& scene) { pushLens(scene, event, -notches); });
    document_.apply("Scroll", [&](Scene& scene) {
        if (!pressed_) scene.activeView = event.view;
        if (scene.views[event.view].slice() != nullptr && !event.hasControl) {
            scrollSlices(scene, event.view, notches);
        } else {
            zoomView(scene, event, std::pow(kZoomPerNotch, -notches));
        }
    });
}

Cursor Interactor::cursorAt(const PointerEvent& event) const {
    return hasView(event) ? targetAt(pressed_.value_or(event)).cursor : Cursor::Arrow;
}

std::optional<Interactor::Target> Interactor::crosshairTargetAt(const PointerEvent& event) const {
    constexpr double kLineReach = 4;
    const Scene& scene = document_.scene();
    if (!scene.display.showsCrosshair) return std::nullopt;
    const Crosshair crosshair = Crosshair::of(scene, event.view, sliceFrameOf(scene, event.view, event.viewSize));
    if (glm::length(event.position - crosshair.centre) <= Crosshair::kGap)
        return Target{crosshairDrag(event), Cursor::MoveAll};
    for (const auto& [other, line] : crosshair.lines) {
        if (line.distanceTo(event.position) > kLineReach) continue;
        return Target{planeLineDrag(scene, event, other),
                      std::abs(line.across.x) > std::abs(line.across.y) ? Cursor::MoveSideways : Cursor::MoveUpDown};
    }
    return std::nullopt;
}

Interactor::Target Interactor::targetAt(const PointerEvent& event) const {
    const Scene& scene = document_.scene();
    const bool isSlice = scene.views[event.view].slice() != nullptr;
    if (event.button == Button::Middle) return {panDrag(scene, event), Cursor::Grab};
    if (event.button == Button::Right) return {zoomDrag(scene, event), Cursor::Magnify};
    if (event.hasControl) return {isSlice ? crosshairDrag(event) : transferDrag(scene, event), Cursor::Cross};

    if (isSlice && marksTissue()) return {tissueDrag(scene, event, tool_ == Tool::HideTissue), Cursor::Cross};

    const ClipHandles clipHandles = ClipHandles::of(scene, event.view, event.viewSize, nullptr);
    if (const Handle* handle = clipHandles.at(event.position)) return {handle->drag, Cursor::MoveAll};
    if (auto target = isSlice ? crosshairTargetAt(event) : std::nullopt) return *target;

    if (isOverLens(scene, event)) return {lensDrag(scene, event), Cursor::MoveAll};

    if (tool_ == Tool::Pan) return {panDrag(scene, event), Cursor::Grab};
    if (tool_ == Tool::Zoom) return {zoomDrag(scene, event), Cursor::Magnify};
    if (!isSlice && scene.views[event.view].volume()->beforeFlight) return {lookRoundDrag(scene, event), Cursor::Grab};
    if (!isSlice) return {arcballDrag(scene, event), tool_ == Tool::Crosshair ? Cursor::Cross : Cursor::Arrow};
    if (tool_ == Tool::Crosshair) return {crosshairDrag(event), Cursor::Cross};
    if (tool_ == Tool::Scroll) return {scrollDrag(scene, event), Cursor::MoveUpDown};
    return {windowDrag(scene, event), Cursor::Arrow};
}

}  // namespace trivox
