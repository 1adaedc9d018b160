#pragma once

#include "render/service/shot_queue.h"
#include "views/shell/workstation.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {

/// Shows one view of the scene, and passes the pointer's events on.
class ViewCanvas : public wxWindow {
public:
    ViewCanvas(wxWindow* parent, Workstation& workstation, ViewportId view);

    /// Asks for a new picture if the scene or the size calls for one.
    void follow();
    /// The picture on the screen is the full-quality one for the present scene.
    bool isSettled() const { return !shots_.isWaiting() && isFinal_; }

private:
    using Clock = std::chrono::steady_clock;

    /// A picture is shown under the overlays of the scene that asked for it, so text and pixels always agree.
    struct Shot {
        Request request;
        Scene scene;
    };

    void receive(const RenderService::Delivery& delivery);
    Overlay overlay() const;
    void repaint();
    void changeOverlay(Overlay overlay);
    void paint(cairo_t* cairo);
    void bindPointer();
    void move(const wxMouseEvent& event);
    void catchUpWithDrag();
    void handleKey(wxKeyEvent& event);
    PointerEvent located(PointerEvent event) const;
    void hover(const PointerEvent& event);
    void showReadout();

    Workstation& workstation_;
    ViewportId view_;
    RenderService::Slot slot_;
    int rendererGeneration_ = 0;
    int figuresGeneration_ = 0;
    ShotQueue<Shot> shots_;
    std::shared_ptr<const Frame> frame_;
    Overlay overlay_;  ///< What the screen shows, once the damaged areas are painted.
    bool isAllDamaged_ = false;
    bool isFinal_ = false;
    bool isPainted_ = false;
    bool isMagnifying_ = false;
    Clock::time_point movedAt_;
    std::optional<Vec2> pointer_;
    Cursor cursor_ = Cursor::Arrow;
    WheelNotches wheel_;
};

}  // namespace trivox::views
