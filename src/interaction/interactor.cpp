#include "interaction/interactor.h"

#include <fmt/core.h>
#include "interaction/annotation_overlay.h"
#include "interaction/crosshair.h"
#include "interaction/curved_view.h"
#include "interaction/drags.h"
#include "interaction/lens_handles.h"
#include "interaction/volume_overlay.h"
#include "scene/comparison.h"
#include "scene/defaults.h"
#include "scene/layers.h"
#include "scene/layout.h"
#include "scene/slicing.h"
#include "scene/stacks.h"

namespace trivox {

Interactor::Interactor(Document& document) : document_(document), sketcher_(document), outliner_(document) {
    sketcher_.onFinished = [this](const Annotation& annotation) { keep(annotation); };
    runWork = [&document](const Work& work) {
        Job job;
        document.apply(work.label, work.run(job).command);
    };
}

void Interactor::setTool(Tool tool, AnnotationKind kind) {
    sketcher_.cancel();
    tool_ = tool;
    mayBeDouble_ = false;
    sketcher_.kind = tool == Tool::Vessel ? AnnotationKind::Curve : kind;
    sketcher_.mostPoints = tool == Tool::Vessel ? 2 : kMaxAnnotationPoints;
    // Each series must be brought to the landmark by itself.
    if (tool == Tool::Landmark) document_.apply("", [](Scene& scene) { scene.links.scrolling = false; });
}

std::string Interactor::hint() const {
    if (tool_ == Tool::Annotate && kAnnotations[static_cast<std::size_t>(sketcher_.kind)].isOpenEnded)
        return "Click the points; a double click or Enter ends, and Esc cancels.";
    if (annotates(AnnotationKind::Bidirectional)) return "Draw the long axis, and then the short one across it.";
    if (annotates(AnnotationKind::Arrow)) return "Drag from the arrow's tip to its tail.";
    if (annotates(AnnotationKind::Sphere)) return "Drag from the sphere's centre outwards.";
    return infoOf(tool_).hint;
}

bool Interactor::placesPointAt(const PointerEvent& event) const {
    return sketches() && !event.hasControl && sketcher_.canPlace(event) &&
           (sketcher_.isOpen() || !annotationGripAt(document_.scene(), event, false));
}

void Interactor::press(const PointerEvent& event) {
    if (pressed_ || !hasView(event)) return;
    document_.apply("Choose view", [&](Scene& scene) { scene.activeView = event.view; });
    hasJustKept_ = false;
    mayBeDouble_ = !event.hasControl;
    pressed_ = event;
    pressed_->frame = nullptr;
    // A single point waits for the release, which a dialog for its label would swallow.
    isPlacing_ = event.button == Button::Left && placesPointAt(event);
    if (isPlacing_ && kAnnotations[static_cast<std::size_t>(sketcher_.kind)].leastPoints > 1) sketcher_.place(event);
}

void Interactor::move(const PointerEvent& event) {
    const Scene& scene = document_.scene();
    if (!hasView(event)) return;
    if (!pressed_ || isPlacing_) {
        if (sketches()) sketcher_.follow(event);
        if (outliner_.isOpenIn(event.view)) outliner_.movePen(event);
        if (event.hasShift && scene.views[event.view].slice() != nullptr) jumpCrosshair(event);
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
    const bool hasDrawn = drag_ && event.button == Button::Left && !pressed_->hasShift && !pressed_->hasControl;
    const bool hasMoved = glm::length(event.position - pressed_->position) >= kDragThreshold;
    pressed_.reset();
    drag_.reset();
    document_.endGesture();
    if (!hasView(event)) return false;
    if (std::exchange(isPlacing_, false)) {
        const bool isSingle = kAnnotations[static_cast<std::size_t>(sketcher_.kind)].leastPoints == 1;
        if (sketches() && (isSingle || (hasMoved && sketcher_.isOpen()))) sketcher_.place(event);
        return false;
    }
    if (hasDrawn && outliner_.isOpenIn(event.view)) finishOutline(event);
    if (wasClick && event.button == Button::Left && !document_.scene().views[event.view].isInStereo()) click(event);
    return wasClick && event.button == Button::Right;
}

bool Interactor::finish(const PointerEvent& view) {
    if (!outliner_.isOpenIn(view.view) || pressed_) return sketcher_.finish();
    finishOutline(view);
    return true;
}

Outliner* Interactor::outlinerFor(std::size_t view) {
    const View& shown = document_.scene().views.at(view);
    return infoOf(tool_).useOutline != nullptr && shown.volume() != nullptr && !shown.isInStereo() ? &outliner_
                                                                                                   : nullptr;
}

void Interactor::cancel() {
    if (drag_) document_.cancelGesture();
    sketcher_.cancel();
    pressed_.reset();
    drag_.reset();
    isPlacing_ = false;
}

void Interactor::keep(Annotation annotation) {
    hasJustKept_ = true;
    if (document_.scene().annotations.size() + document_.scene().absent.annotations.size() >= kMaxAnnotations)
        return runWork(refusal(
            fmt::format("A scene holds at most {} measurements, so this one is not kept. Export and delete some first.",
                        kMaxAnnotations)));
    const bool isVessel = tool_ == Tool::Vessel;
    if (annotation.kind == AnnotationKind::Curve) tool_ = Tool::Window;
    if (isVessel) return runWork(vesselWork(document_.scene(), annotation));
    if (annotation.kind == AnnotationKind::Text) {
        annotation.label = askLabel ? askLabel("").value_or("") : "Text";
        // The study may have changed behind the dialog.
        if (annotation.label.empty() ||
            std::ranges::count(document_.scene().layers, annotation.displaySet, &Layer::displaySet) == 0)
            return;
    }
    document_.apply(annotation.info().label, [&](Scene& scene) {
        scene.addAnnotation(annotation);
        scene.display.showsAnnotations = true;
        if (annotation.kind == AnnotationKind::Curve) showCurve(scene, scene.selectedAnnotation);
    });
}

void Interactor::relabel(int id) {
    const auto label = askLabel ? askLabel(std::string(document_.scene().annotation(id)->label)) : std::nullopt;
    document_.apply("Label", [&](Scene& scene) {
        if (label && scene.annotation(id) != nullptr) scene.annotation(id)->label = *label;
    });
}

void Interactor::finishOutline(const PointerEvent& event) {
    std::vector<Vec2> outline = document_.scene().sketch.outline;
    outline.erase(std::unique(outline.begin(), outline.end()), outline.end());
    sketcher_.cancel();
    const Scene& scene = document_.scene();
    if (outline.size() >= 3 && hasView(event) && outlinerFor(event.view) != nullptr)
        runWork(infoOf(tool_).useOutline(scene, event, outline));
}

void Interactor::click(const PointerEvent& event) {
    const Scene& scene = document_.scene();
    const bool is3d = scene.views[event.view].volume() != nullptr;
    const ToolInfo& tool = infoOf(tool_);
    const auto side = is3d ? cubeSideAt(scene, event.view, event.viewSize, event.position) : std::nullopt;
    if (side) {
        document_.apply("Standard view", [&](Scene& changed) { viewFromSide(changed, event.view, *side); });
    } else if (event.hasControl || tool_ == Tool::Crosshair) {
        jumpCrosshair(event);
    } else if (scene.views[event.view].slice() != nullptr && tool.strokesOverHandles) {
        const Drag dab = tool.sliceDrag(scene, event);
        document_.apply(dab.label, [&](Scene& changed) { dab.move(changed, event.position); });
    } else if (Outliner* outliner = outlinerFor(event.view)) {
        outliner->placeCorner(event);
    } else if (tool.click != nullptr) {
        tool.click({document_, event, runWork, tool_});
    } else {
        const auto grip = annotationGripAt(scene, event, true);
        const Layer& layer = scene.layerOf(event.view);
        // Readers expect this of a PET's MIP.
        if (!grip && is3d && isEmission(*layer.displaySet) && layer.volumeLook.mode == RenderMode::Mip)
            return jumpCrosshair(event);
        if (grip || !scene.views[event.view].belongsToCurve())
            document_.apply("Select", [&](Scene& changed) { changed.selectedAnnotation = grip ? grip->id : 0; });
    }
}

void Interactor::jumpCrosshair(const PointerEvent& event) {
    document_.apply("Move crosshair", [&](Scene& scene) {
        if (scene.views[event.view].slice() != nullptr) return crosshairDrag(event).move(scene, event.position);
        const auto point = isAligned(scene, scene.layerOf(event.view)) ? pointUnder(scene, event) : std::nullopt;
        // A flying eye follows the crosshair, and must stop short of the wall.
        const VolumeView* view = scene.views[event.view].volume();
        if (point)
            moveCrosshair(
                scene, event.view,
                view != nullptr && view->beforeFlight ? view->camera.eye + (*point - view->camera.eye) * 0.6 : *point);
    });
}

void Interactor::doubleClick(const PointerEvent& event) {
    if (event.hasControl || !mayBeDouble_) return press(event);
    if (hasJustKept_ || finish(event)) return;
    cancel();
    if (!hasView(event)) return;
    const auto grip = annotationGripAt(document_.scene(), event, true);
    if (grip && !document_.scene().views[event.view].isInStereo()) return relabel(grip->id);
    document_.apply("Maximise", [&](Scene& scene) {
        scene.activeView = event.view;
        if (scene.layout == Layout::Single) {
            chooseLayout(scene, Layout::Grid);
        } else {
            scene.isMaximised = !scene.isMaximised;
        }
    });
}

void Interactor::wheel(const PointerEvent& event, int notches) {
    if (!hasView(event)) return;
    if (isOverLens(document_.scene(), event) && document_.scene().layerOf(event.view).lens.cutsAway &&
        !event.hasControl && !document_.scene().views[event.view].isInStereo())
        return document_.apply("Move lens", [&](Scene& scene) { pushLens(scene, event, -notches); });
    if (turnFrames && !event.hasControl && !pressed_ && pagesThroughFrames(document_.scene(), event.view)) {
        document_.apply("Scroll", [&](Scene& scene) { scene.activeView = event.view; });
        return turnFrames(notches);
    }
    document_.apply("Scroll", [&](Scene& scene) {
        if (!pressed_) scene.activeView = event.view;
        if (scene.views[event.view].volume() == nullptr && !event.hasControl) {
            scrollView(scene, event.view, notches);
        } else {
            zoomView(scene, event, std::pow(kZoomPerNotch, -notches));
        }
    });
}

Cursor Interactor::cursorAt(const PointerEvent& event) const {
    if (!hasView(event)) return Cursor::Arrow;
    return isPlacing_ || (!pressed_ && placesPointAt(event)) ? Cursor::Cross
                                                             : targetAt(pressed_.value_or(event)).cursor;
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
    const View& view = scene.views[event.view];
    if (const auto grip = annotationGripAt(scene, event, true)) return Target{grip->drag, Cursor::MoveAll};
    const bool showsCrosshair = scene.display.showsCrosshair;
    const ClipHandles handles = view.isCurved() && showsCrosshair
                                    ? ClipHandles{{}, curvedHandles(scene, event.viewSize)}
                                    : ClipHandles::of(scene, event.view, event.viewSize, nullptr);
    if (const Handle* handle = handles.at(event.position)) return Target{handle->drag, Cursor::MoveAll};
    if (view.isCurved() && isOverSectionLine(scene, event))
        return Target{alongCurveDrag(scene, event.viewSize), Cursor::MoveUpDown};
    if (view.slice() != nullptr && showsCrosshair) return crosshairTargetAt(event);
    if (isOverLens(scene, event)) return Target{lensDrag(scene, event), Cursor::MoveAll};
    return std::nullopt;
}

Interactor::Target Interactor::toolTargetAt(const PointerEvent& event, Tool tool) const {
    if (tool == Tool::Scroll && turnFrames && pagesThroughFrames(document_.scene(), event.view)) {
        const double pixelsPerFrame =
            std::clamp(event.viewSize.y / document_.scene().layerOf(event.view).displaySet->frameCount, 1.0, 12.0);
        return {
            {"Scroll", [this, event, pixelsPerFrame, done = std::make_shared<int>(0)](Scene&, const Vec2& position) {
                 const auto steps = static_cast<int>((position.y - event.position.y) / pixelsPerFrame);
                 turnFrames(steps - std::exchange(*done, steps));
             }}};
    }
    const Scene& scene = document_.scene();
    const View& view = scene.views[event.view];
    const ToolInfo& info = infoOf(tool);
    if (view.volume() == nullptr) {
        // Tissue is stroked in plain slices alone.
        const bool hasOwn = info.sliceDrag != nullptr && !info.strokesOverHandles;
        return {(hasOwn ? info.sliceDrag : windowDrag)(scene, event), info.sliceCursor};
    }
    if (info.volumeDrag != nullptr) return {info.volumeDrag(scene, event), info.volumeCursor};
    return view.volume()->beforeFlight ? Target{lookRoundDrag(scene, event), Cursor::Grab}
                                       : Target{arcballDrag(scene, event), info.volumeCursor};
}

Interactor::Target Interactor::targetAt(const PointerEvent& event) const {
    const Scene& scene = document_.scene();
    const bool is3d = scene.views[event.view].volume() != nullptr;
    const ToolInfo& tool = infoOf(tool_);
    if (event.button == Button::Middle) return toolTargetAt(event, is3d ? Tool::Pan : middleTool);
    if (event.button == Button::Right) return toolTargetAt(event, is3d ? Tool::Zoom : rightTool);
    if (event.hasControl)
        return is3d ? Target{transferDrag(scene, event), Cursor::Cross} : toolTargetAt(event, Tool::Crosshair);
    // In stereo, a place on the screen is none in the patient.
    if (scene.views[event.view].isInStereo())
        return toolTargetAt(event, tool.volumeDrag != nullptr ? tool_ : Tool::Window);
    if (scene.views[event.view].slice() != nullptr && tool.strokesOverHandles)
        return {tool.sliceDrag(scene, event), Cursor::Cross};
    if (is3d && tool.useOutline != nullptr && !event.hasShift) return {outlineDrag(event), Cursor::Cross};
    if (const auto target = handleTargetAt(event)) return *target;
    return toolTargetAt(event, tool_);
}

}  // namespace trivox
