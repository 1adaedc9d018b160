#include "views/viewport/view_canvas.h"

#include <wx/cursor.h>
#include <wx/menu.h>
#include <wx/utils.h>

#include <algorithm>

#include "interaction/keyboard.h"
#include "interaction/overlays/magnifier.h"
#include "interaction/overlays/view_overlay.h"
#include "interaction/text/value_text.h"
#include "interaction/view_mapping.h"
#include "render/cpu/cpu_renderer.h"
#include "render/overlay_damage.h"
#include "render/painter.h"
#include "render/plan/scene_request.h"
#include "views/shell/workstation.h"
#include "views/viewport/anatomy_keeper.h"
#include "views/viewport/context_menu.h"
#include "views/viewport/filters.h"
#include "views/widgets/canvas_keys.h"

namespace trivox::views {
namespace {

/// 3D follows a brush stroke once it has ended: smoothing the labels for each dab would hold the brush up.
void holdSegments(const Request& shown, Request& wanted) {
    const auto* before = std::get_if<VolumeRequest>(&shown);
    auto* now = std::get_if<VolumeRequest>(&wanted);
    if (before != nullptr && now != nullptr && before->volume == now->volume)
        std::tie(now->segments, now->removed) = std::tie(before->segments, before->removed);
}

}  // namespace

ViewCanvas::ViewCanvas(wxWindow* parent, Workstation& workstation, ViewportId view)
    : wxWindow(parent, wxID_ANY, wxDefaultPosition, wxDefaultSize, wxWANTS_CHARS | wxFULL_REPAINT_ON_RESIZE,
               canvasNameOf(view)),
      workstation_(workstation),
      view_(view),
      slot_(workstation.claimSlot([this](const RenderService::Delivery& delivery) { receive(delivery); })) {
    paintWith(this, [this](cairo_t* cairo) { paint(cairo); });
    bindPointer();
    Bind(wxEVT_KEY_DOWN, &ViewCanvas::handleKey, this);
}

void ViewCanvas::follow() {
    const Scene& scene = workstation_.scene();
    if (!IsShown()) {
        // Keeps no closed study in memory, and none to flash up later.
        workstation_.renderService().drop(slot_);
        if (workstation_.convergences.erase(slot_) > 0) workstation_.refreshSoon();
        shots_ = {};
        frame_.reset();
        return;
    }
    const glm::ivec2 pixels = glm::min(glm::ivec2(clientSizeOf(this) * GetContentScaleFactor()), kMaxPictureSide);
    if (const bool magnifies = workstation_.interactor.tool().info().id == kMagnifierTool;
        std::exchange(isMagnifying_, magnifies) != magnifies)
        repaint();
    Request request = requestFor(scene, view_, {pixels.x, pixels.y});
    dropUnreadyFilters(request);
    dropUnreadyAnatomy(request);
    Shot* latest = shots_.latest();
    if (latest != nullptr && scene.activeViewport != view_ && workstation_.interactor.isPressed())
        holdSegments(latest->request, request);
    if (latest == nullptr || latest->request != request || rendererGeneration_ != workstation_.rendererGeneration()) {
        rendererGeneration_ = workstation_.rendererGeneration();
        workstation_.renderService().submit(slot_, request);
        shots_.add({std::move(request), scene});
    } else if (const int figures = workstation_.figures.generation();
               std::exchange(figuresGeneration_, figures) != figures || latest->scene != scene) {
        latest->scene = scene;
        if (!shots_.isWaiting() && frame_) isMagnifying_ ? repaint() : changeOverlay(overlay());
    }
}

void ViewCanvas::receive(const RenderService::Delivery& delivery) {
    if (!shots_.deliver(delivery.request)) return;
    frame_ = delivery.frame;
    isFinal_ = delivery.isFinal;
    isPainted_ = false;
    // GTK may send no leave event when the pointer goes just as a drag ends.
    if (isFinal_ && pointer_ && !GetScreenRect().Contains(wxGetMousePosition())) {
        pointer_.reset();
        workstation_.setStatus("");
    }
    if (!shots_.isWaiting()) showReadout();
    repaint();
}

Overlay ViewCanvas::overlay() const {
    if (!shots_.delivered()) return {};
    const Scene& scene = shots_.delivered()->scene;
    const Vec2 size = clientSizeOf(this);
    Overlay overlay = viewOverlay(scene, view_, size, frame_.get(), pointer_, GetContentScaleFactor());
    if (pointer_)
        std::ranges::move(workstation_.interactor.tool().pointerOverlay(scene, located({.position = *pointer_})),
                          std::back_inserter(overlay));
    if (scene.activeViewport == view_ && !scene.isMaximised && scene.screen.cells.size() > 1) {
        const Vec2 far = size - 0.5;
        overlay.emplace_back(Polyline{{{0.5, 0.5}, {far.x, 0.5}, far, {0.5, far.y}, {0.5, 0.5}},
                                      {colourOf(scene.viewport(view_)), 0.6}});
    }
    return overlay;
}

void ViewCanvas::repaint() {
    isAllDamaged_ = true;
    Refresh(false);
}

// At 4K, copying the whole picture to the screen takes longer than rendering it.
void ViewCanvas::changeOverlay(Overlay overlay) {
    for (const PixelRect& area : damageBetween(overlay_, overlay, clientSizeOf(this)))
        RefreshRect({area.first.x, area.first.y, area.end.x - area.first.x, area.end.y - area.first.y}, false);
    overlay_ = std::move(overlay);
}

void ViewCanvas::paint(cairo_t* cairo) {
    const Vec2 size = clientSizeOf(this);
    if (!frame_ || !shots_.delivered()) {
        cairo_set_source_rgb(cairo, 0, 0, 0);
        cairo_paint(cairo);
        return;
    }
    constexpr std::chrono::milliseconds kHalfAFrame{8};
    if (HasCapture() && Clock::now() - movedAt_ > kHalfAFrame) CallAfter(&ViewCanvas::catchUpWithDrag);
    paintImage(cairo, frame_->image, size);
    // Only a part may be painted now. If the overlay has changed again, the rest follows.
    std::exchange(isAllDamaged_, false) ? void(overlay_ = overlay()) : changeOverlay(overlay());
    paintOverlay(cairo, overlay_);
    if (isMagnifying_ && pointer_) {
        // So few pixels take less time than a trip to the render thread.
        static const std::unique_ptr<Renderer> renderer = makeCpuRenderer();
        paintOverlay(cairo, magnifierOverlay(shots_.delivered()->scene, view_, size, *pointer_, GetContentScaleFactor(),
                                             *renderer));
    }

    if (!std::exchange(isPainted_, true) && workstation_.onPainted)
        workstation_.onPainted({view_, frame_->image.size.width / (size.x * GetContentScaleFactor())});
}

PointerEvent ViewCanvas::located(PointerEvent event) const {
    event.view = view_;
    event.viewSize = clientSizeOf(this);
    event.frame = frame_.get();
    return event;
}

void ViewCanvas::bindPointer() {
    Interactor& interactor = workstation_.interactor;
    for (const auto& type :
         {wxEVT_LEFT_DOWN, wxEVT_MIDDLE_DOWN, wxEVT_RIGHT_DOWN, wxEVT_MIDDLE_DCLICK, wxEVT_RIGHT_DCLICK}) {
        Bind(type, [&](wxMouseEvent& event) {
            SetFocus();
            interactor.press(located(pointerEventOf(event)));
            if (!HasCapture()) CaptureMouse();
        });
    }
    for (const auto& type : {wxEVT_LEFT_UP, wxEVT_MIDDLE_UP, wxEVT_RIGHT_UP}) {
        Bind(type, [&](wxMouseEvent& event) {
            // First, since the release may open a dialog.
            if (HasCapture() && !event.LeftIsDown() && !event.MiddleIsDown() && !event.RightIsDown()) ReleaseMouse();
            const bool wantsMenu = interactor.release(located(pointerEventOf(event)));
            workstation_.refreshSoon();
            workstation_.pointedView = kNoViewport;
            if (!wantsMenu) return;
            // Pictures go on arriving while the menu is open.
            const std::shared_ptr<const Frame> clicked = frame_;
            showContextMenu(this, workstation_, located(pointerEventOf(event)));
        });
    }
    Bind(wxEVT_LEFT_DCLICK, [&](wxMouseEvent& event) {
        interactor.doubleClick(located(pointerEventOf(event)));
        if (interactor.isPressed() && !HasCapture()) CaptureMouse();
    });
    Bind(wxEVT_ENTER_WINDOW, [this](wxMouseEvent& event) { hover(located(pointerEventOf(event))); });
    Bind(wxEVT_MOUSEWHEEL, [&](wxMouseEvent& event) {
        SetFocus();
        if (const int notches = wheel_.take(event); notches != 0)
            interactor.wheel(located(pointerEventOf(event)), notches);
    });
    Bind(wxEVT_LEAVE_WINDOW, [this](wxMouseEvent&) {
        workstation_.pointedView = kNoViewport;
        pointer_.reset();
        workstation_.setStatus("");
        repaint();
    });
    Bind(wxEVT_MOUSE_CAPTURE_LOST, [&](wxMouseCaptureLostEvent&) { interactor.cancel(); });
    Bind(wxEVT_MOTION, [this](const wxMouseEvent& event) {
        movedAt_ = Clock::now();
        // A canvas that comes up under a resting pointer is told of a move too.
        static wxPoint lastPosition;
        const wxPoint position = ClientToScreen(event.GetPosition());
        if (std::exchange(lastPosition, position) != position) workstation_.pointedView = view_;
        move(event);
    });
}

void ViewCanvas::move(const wxMouseEvent& event) {
    const PointerEvent pointer = located(pointerEventOf(event));
    workstation_.interactor.move(pointer);
    hover(pointer);
    if (workstation_.interactor.isPressed()) workstation_.refreshIfDue();
}

// GTK hands on one move per frame, but after one that comes late it holds the next back for a frame.
void ViewCanvas::catchUpWithDrag() {
    if (!HasCapture() || !pointer_) return;
    wxMouseEvent event(wxEVT_MOTION);
    event.SetState(wxGetMouseState());
    event.SetPosition(ScreenToClient(event.GetPosition()));
    const bool isDragging = event.LeftIsDown() || event.MiddleIsDown() || event.RightIsDown();
    if (isDragging && pointerEventOf(event).position != *pointer_) move(event);
}

void ViewCanvas::handleKey(wxKeyEvent& event) {
    const int key = event.GetKeyCode();
    const Scene& scene = workstation_.scene();
    if (scene.isEmpty() || HandleAsNavigationKey(event)) return;
    auto* active = dynamic_cast<ViewCanvas*>(FindWindowByName(canvasNameOf(scene.activeViewport)));
    if (active != nullptr && active != this) return active->handleKey(event);
    // The input method would take plain letters before the menus see them. Some keyboards need Shift for digits.
    const std::string shortcut = event.HasModifiers() ? "" : shortcutOf(event).value_or("");
    for (const std::string& wanted :
         {shortcut, shortcut.starts_with("Shift+") && shortcut.size() == 7 ? shortcut.substr(6) : ""}) {
        const auto action = std::ranges::find(workstation_.actions, wanted, &Action::shortcut);
        if (wanted.empty() || action == workstation_.actions.end()) continue;
        // Where they step through no series, the arrows do their other work.
        if (workstation_.run(action->id) || !arrowOf(event)) return;
    }
    Interactor& interactor = workstation_.interactor;
    const PointerEvent middle = located({.position = clientSizeOf(this) / 2.0});
    if (key == WXK_RETURN || key == WXK_NUMPAD_ENTER) {
        event.ShiftDown() ? clickAtCrosshair(scene, interactor, middle) : void(interactor.finish(middle));
        workstation_.refreshSoon();
    } else if (const auto arrow = arrowOf(event)) {
        pressArrow(workstation_.document, interactor, middle,
                   {*arrow, event.ControlDown(), event.ShiftDown(), event.AltDown()});
    } else if ((key == WXK_PAGEDOWN || key == WXK_PAGEUP) && !event.HasAnyModifiers()) {
        interactor.wheel(middle, (key == WXK_PAGEDOWN ? 1 : -1) * (scene.active().isDocument() ? 1 : 10));
    } else {
        event.Skip();
    }
}

void ViewCanvas::hover(const PointerEvent& event) {
    const Cursor cursor = workstation_.interactor.cursorAt(event);
    if (std::exchange(cursor_, cursor) != cursor) {
        constexpr std::array kCursors{wxCURSOR_ARROW,  wxCURSOR_CROSS,  wxCURSOR_HAND,     wxCURSOR_SIZING,
                                      wxCURSOR_SIZEWE, wxCURSOR_SIZENS, wxCURSOR_MAGNIFIER};
        SetCursor(wxCursor(kCursors[static_cast<std::size_t>(cursor)]));
    }
    // A drag, or another program's grab, reports places outside the view.
    pointer_ = event.position == glm::clamp(event.position, Vec2(0), event.viewSize) ? std::optional(event.position)
                                                                                     : std::nullopt;
    if (shots_.isWaiting()) return;
    showReadout();
    if (shots_.delivered() && shots_.delivered()->scene.viewport(view_).volume() == nullptr) repaint();
}

void ViewCanvas::showReadout() {
    if (!pointer_ || !shots_.delivered() || shots_.delivered()->scene.viewport(view_).isDocument()) return;
    const Layer& layer = shots_.delivered()->scene.layerOf(view_);
    const auto point = pointUnder(shots_.delivered()->scene, located({.position = *pointer_}));
    const auto voxel = point ? layer.volume->geometry().nearestVoxel(*point) : std::nullopt;
    std::string text = point ? positionText(*layer.displaySet, *point) : "";
    if (point && voxel) {
        text += "      voxel " + std::to_string(voxel->x) + ", " + std::to_string(voxel->y) + ", " +
                std::to_string(voxel->z) + "      " + valuesText(shots_.delivered()->scene, view_, *point);
    }
    std::string hint = workstation_.interactor.tool().info().hint;
    if (hint.empty() && point && shots_.delivered()->scene.viewport(view_).volume() != nullptr)
        hint = "Ctrl + click brings the slices here.";
    workstation_.setStatus(hint.empty() ? text : hint + "      " + text);
}

}  // namespace trivox::views
