#include "interaction/interactor.h"

#include <fmt/core.h>
#include "interaction/overlays/annotation_overlay.h"
#include "interaction/overlays/crosshair.h"
#include "interaction/overlays/curved_view.h"
#include "interaction/overlays/lens_handles.h"
#include "interaction/overlays/lumen_overlay.h"
#include "interaction/overlays/volume_overlay.h"
#include "interaction/tools/drags.h"
#include "scene/layout/arrangements.h"
#include "scene/layout/comparison.h"
#include "scene/layout/positions.h"
#include "scene/layout/stacks.h"
#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/framing.h"
#include "scene/presentation/slicing.h"

namespace trivox {

Tool& Interactor::toolNamed(std::string_view id) const {
    return *tools_.at(std::ranges::find(tools_, id, [](const auto& own) { return own->info().id; }) - tools_.begin());
}

void Interactor::setTool(std::string_view id) {
    dropSketch();
    tool_ = &toolNamed(id);
    mayBeDouble_ = false;
    tool_->enter(*this);
}

void Interactor::press(const PointerEvent& event) {
    if (pressed_ || !hasView(event)) return;
    document_.apply("Choose view", [&](Scene& scene) { scene.activeViewport = event.view; });
    ignoresDoubleClick_ = false;
    mayBeDouble_ = !event.hasControl;
    pressed_ = event;
    pressed_->frame = nullptr;
    isPlacing_ = event.button == Button::Left && placesPointAt(event);
    if (isPlacing_) tool_->press(*this, event);
}

void Interactor::move(const PointerEvent& event) {
    if (!hasView(event)) return;
    if (!pressed_ || isPlacing_) {
        tool_->hover(*this, event);
        if (event.hasShift && tool_->pointerOverlay(scene(), event).empty() &&
            scene().viewport(event.view).slice() != nullptr)
            jumpCrosshair(event);
        return;
    }
    if (!drag_) {
        if (glm::length(event.position - pressed_->position) < kDragThreshold || !hasView(*pressed_)) return;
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
    const bool hasDrawn = drag_ && event.button == Button::Left && !pressed_->hasShift && !pressed_->hasControl;
    const bool hasMoved = glm::length(event.position - pressed_->position) >= kDragThreshold;
    const bool wasPlacing = std::exchange(isPlacing_, false);
    pressed_.reset();
    drag_.reset();
    document_.apply("", [](Scene& scene) { scene.sketch.beforeStroke.reset(); });
    document_.endGesture();
    if (!hasView(event)) return false;
    if (wasPlacing) {
        tool_->release(*this, event, hasMoved);
        return false;
    }
    if (hasDrawn) tool_->endDrag(*this, event);
    if (wasClick && event.button == Button::Left && !scene().viewport(event.view).isInStereo()) click(event);
    return wasClick && event.button == Button::Right;
}

bool Interactor::finish(const PointerEvent& view) {
    return !drag_ && tool_->finish(*this, view);
}

void Interactor::cancel() {
    if (drag_) document_.cancelGesture();
    dropSketch();
    pressed_.reset();
    drag_.reset();
    isPlacing_ = false;
}

void Interactor::dropSketch() {
    document_.apply("", [](Scene& scene) { scene.sketch = {}; });
}

void Interactor::relabel(int id) {
    const auto label = askLabel ? askLabel(std::string(document_.scene().annotation(id)->label)) : std::nullopt;
    document_.apply("Label", [&](Scene& scene) {
        if (label && scene.annotation(id) != nullptr) scene.annotation(id)->label = *label;
    });
}

void Interactor::click(const PointerEvent& event) {
    const Viewport& viewport = scene().viewport(event.view);
    const auto side =
        viewport.isVolume() ? cubeSideAt(scene(), event.view, event.viewSize, event.position) : std::nullopt;
    if (side)
        return document_.apply("Standard view", [&](Scene& changed) { viewFromSide(changed, event.view, *side); });
    if (viewport.isVolume() && isOnTableCaption(scene(), event.view, event.viewSize, event.position))
        return document_.apply("Show table", [&](Scene& changed) { changed.layerOf(event.view).hidesTable = false; });
    if (event.hasControl) return jumpCrosshair(event);
    // Readers expect this of a PET's MIP.
    const bool locates = viewport.isVolume() && isEmission(*viewport.base().displaySet) &&
                         viewport.base().volumeProperty.mode == RenderMode::Mip;
    const bool keepsSelection = viewport.belongsToCurve();
    if (tool_->click(*this, event)) return;
    const auto grip = annotationGripAt(scene(), event, true);
    if (!grip && locates) return jumpCrosshair(event);
    if (grip || !keepsSelection)
        document_.apply("Select", [&](Scene& changed) { changed.selectedAnnotation = grip ? grip->id : 0; });
}

void Interactor::jumpCrosshair(const PointerEvent& event) {
    document_.apply("Move crosshair", [&](Scene& scene) {
        if (scene.viewport(event.view).slice() != nullptr) return crosshairDrag(event).move(scene, event.position);
        const auto point = pointUnder(scene, event);
        // A flying eye follows the crosshair, and must stop short of the wall.
        const VolumeView* view = scene.viewport(event.view).volume();
        if (!point) return;
        const bool flies = view != nullptr && view->beforeFlight;
        findPoint(scene, event.view,
                  nearestInside(scene.viewport(event.view),
                                flies ? view->camera.eye + (*point - view->camera.eye) * 0.6 : *point));
    });
}

void Interactor::doubleClick(const PointerEvent& event) {
    if (event.hasControl || !mayBeDouble_) return press(event);
    if (ignoresDoubleClick_ || finish(event)) return;
    cancel();
    if (!hasView(event)) return;
    const auto grip = annotationGripAt(document_.scene(), event, true);
    if (grip && !document_.scene().viewport(event.view).isInStereo()) return relabel(grip->id);
    document_.apply("Maximise", [&](Scene& scene) {
        scene.activeViewport = event.view;
        if (scene.screen.cells.size() == 1) {
            arrange(scene, Arrangement::FourViews);
        } else {
            scene.isMaximised = !scene.isMaximised;
        }
    });
}

void Interactor::wheel(const PointerEvent& event, int notches) {
    if (!hasView(event) || tool_->wheel(*this, event, notches)) return;
    if (isOverLens(document_.scene(), event) && document_.scene().layerOf(event.view).lens.cutsAway &&
        !event.hasControl && !document_.scene().viewport(event.view).isInStereo())
        return document_.apply("Move lens", [&](Scene& scene) { pushLens(scene, event, -notches); });
    document_.apply("Scroll", [&](Scene& scene) {
        if (!pressed_) scene.activeViewport = event.view;
        if (scene.viewport(event.view).volume() == nullptr && !event.hasControl) {
            scrollView(scene, event.view, notches);
        } else {
            zoomView(scene, event, std::pow(kZoomPerNotch, -notches));
        }
    });
}

Cursor Interactor::cursorAt(const PointerEvent& event) const {
    if (!hasView(event)) return Cursor::Arrow;
    return isPlacing_ || (!pressed_ && placesPointAt(event))
               ? Cursor::Cross
               : targetAt(pressed_ && hasView(*pressed_) ? *pressed_ : event).cursor;
}

std::optional<Interactor::Target> Interactor::crosshairTargetAt(const PointerEvent& event) const {
    constexpr double kLineReach = 4;
    const Scene& scene = document_.scene();
    const SliceFrame frame = sliceFrameOf(scene, event.view, event.viewSize);
    const Crosshair crosshair = Crosshair::of(scene, event.view, frame);
    if (glm::length(event.position - crosshair.centre) <= Crosshair::kGap)
        return Target{crosshairDrag(event), Cursor::MoveAll};
    for (const Handle& handle : crosshair.handles(scene, event.view, frame)) {
        if (glm::length(handle.position - event.position) <= (handle.shape == Handle::Shape::Dot ? 9 : 5))
            return Target{handle.drag, Cursor::Grab};
    }
    for (const CrosshairLine& crossing : crosshair.lines) {
        const Vec2 across = glm::abs(crossing.line.across);
        if (crossing.line.distanceTo(event.position) <= kLineReach)
            return Target{planeLineDrag(scene, event, crossing.view),
                          across.x > across.y ? Cursor::MoveSideways : Cursor::MoveUpDown};
    }
    return std::nullopt;
}

std::optional<Interactor::Target> Interactor::handleTargetAt(const PointerEvent& event) const {
    const Scene& scene = document_.scene();
    const Viewport& view = scene.viewport(event.view);
    if (const auto grip = annotationGripAt(scene, event, true)) return Target{grip->drag, Cursor::MoveAll};
    const ClipHandles lumen = lumenHandlesOf(scene, event.view, event.viewSize);
    if (const Handle* handle = lumen.at(event.position)) return Target{handle->drag, Cursor::MoveAll};
    const bool showsCrosshair = scene.display.showsCrosshair;
    const ClipHandles handles = view.isCurved() && showsCrosshair
                                    ? ClipHandles{{}, curvedHandles(scene, event.view, event.viewSize)}
                                    : ClipHandles::of(scene, event.view, event.viewSize, nullptr);
    if (const Handle* handle = handles.at(event.position)) return Target{handle->drag, Cursor::MoveAll};
    if (view.isCurved() && isOverSectionLine(scene, event))
        return Target{alongCurveDrag(scene, event.view, event.viewSize), Cursor::MoveUpDown};
    if (view.slice() != nullptr && showsCrosshair) return crosshairTargetAt(event);
    if (isOverLens(scene, event)) return Target{lensDrag(scene, event), Cursor::MoveAll};
    return std::nullopt;
}

Interactor::Target Interactor::toolTargetAt(const PointerEvent& event, const Tool& tool) const {
    const VolumeView* volume = scene().viewport(event.view).volume();
    const Cursor cursor = volume != nullptr ? tool.info().volumeCursor : tool.info().sliceCursor;
    if (const auto own = tool.drag(scene(), event)) return {*own, cursor};
    if (volume == nullptr) return {windowDrag(scene(), event), cursor};
    return volume->beforeFlight ? Target{lookRoundDrag(scene(), event), Cursor::Grab}
                                : Target{arcballDrag(scene(), event), cursor};
}

Interactor::Target Interactor::targetAt(const PointerEvent& event) const {
    const Viewport& viewport = scene().viewport(event.view);
    const auto withButton = [&](ButtonTool inSlice, ButtonTool inVolume) {
        return toolTargetAt(
            event, toolNamed(kButtonToolNames[static_cast<std::size_t>(viewport.isVolume() ? inVolume : inSlice)]));
    };
    if (viewport.isDocument()) return toolTargetAt(event, toolNamed(event.button == Button::Right ? "zoom" : "pan"));
    if (event.button == Button::Middle) return withButton(middleTool, ButtonTool::Pan);
    if (event.button == Button::Right) return withButton(rightTool, ButtonTool::Zoom);
    if (event.hasControl)
        return viewport.isVolume() ? Target{transferDrag(scene(), event), Cursor::Cross}
                                   : toolTargetAt(event, toolNamed("crosshair"));
    // In stereo, a place on the screen is none in the patient.
    if (viewport.isInStereo()) return toolTargetAt(event, *tool_);
    if (const auto own = tool_->dragOverHandles(scene(), event)) return {*own, Cursor::Cross};
    if (const auto target = handleTargetAt(event)) return *target;
    return toolTargetAt(event, *tool_);
}

}  // namespace trivox
