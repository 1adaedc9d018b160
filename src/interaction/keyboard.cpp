#include "interaction/keyboard.h"

#include "interaction/tools/drags.h"
#include "interaction/view_mapping.h"
#include "scene/layout/curved.h"
#include "scene/layout/positions.h"
#include "scene/presentation/slicing.h"

namespace trivox {

void pressArrow(Document& document, Interactor& interactor, PointerEvent view, const ArrowKey& key) {
    const Scene& scene = document.scene();
    if (scene.find(view.view) == nullptr || interactor.isPressed()) return;
    const Viewport& shown = scene.viewport(view.view);
    const bool is3d = shown.volume() != nullptr;
    const bool isUpright = key.direction.y != 0;
    view.position = view.viewSize / 2.0;
    const auto nudge = [&](const Drag& drag, double pixels) {
        document.amend(drag.label + " by key", [&](Scene& s) { drag.move(s, view.position + key.direction * pixels); });
    };

    if (key.hasAlt) {
        nudge((is3d ? transferDrag : windowDrag)(scene, view), 12);
    } else if (key.hasControl && key.hasShift) {
        document.apply("Zoom", [&](Scene& s) {
            if (isUpright) zoomView(s, view, std::pow(kZoomPerNotch, -key.direction.y));
            if (!isUpright && s.viewport(view.view).isMpr())
                turnOtherPlanes(s, view.view, glm::radians(key.direction.x));
        });
    } else if (key.hasShift) {
        nudge(panDrag(scene, view), 20);
    } else if (const auto pen = key.hasControl ? std::nullopt : interactor.tool().penIn(scene, view)) {
        constexpr double kPenStep = 8;
        view.position = glm::clamp(*pen + kPenStep * key.direction, Vec2(0), view.viewSize);
        interactor.tool().movePen(interactor, view);
    } else if (isUpright && !key.hasControl) {
        interactor.wheel(view, static_cast<int>(key.direction.y));
    } else if (is3d) {
        nudge((shown.volume()->beforeFlight ? lookRoundDrag : arcballDrag)(scene, view),
              0.03 * std::min(view.viewSize.x, view.viewSize.y));
    } else if (shown.slice() != nullptr && key.hasControl) {
        const SliceFrame frame = sliceFrameOf(scene, view.view, view.viewSize);
        view.position = frame.positionOf(crosshairOf(scene, view.view));
        nudge(crosshairDrag(view), scene.layerOf(view.view).grid().smallestSpacingMm() / frame.pixelMm);
        view.position = sliceFrameOf(scene, view.view, view.viewSize).positionOf(crosshairOf(scene, view.view));
        interactor.move(view);
    }
}

void clickAtCrosshair(const Scene& scene, Interactor& interactor, PointerEvent view) {
    if (scene.find(view.view) == nullptr || scene.viewport(view.view).isCurved()) return;
    if (const auto pen = interactor.tool().penIn(scene, view)) {
        view.position = *pen;
        interactor.tool().click(interactor, view);
        return;
    }
    const PatientPoint crosshair = crosshairOf(scene, view.view);
    const auto position = scene.viewport(view.view).slice() != nullptr
                              ? sliceFrameOf(scene, view.view, view.viewSize).positionOf(crosshair)
                              : projectionOf(scene, view.view, view.viewSize).positionOf(crosshair);
    if (!position) return;
    view.position = *position;
    view.button = Button::Left;
    interactor.move(view);
    interactor.press(view);
    interactor.release(view);
}

}  // namespace trivox
