#pragma once

#include <optional>

#include "interaction/pointer.h"
#include "scene/document.h"

namespace trivox {

/// What a plain left drag does in a slice view. Pan and Zoom also work in 3D, where the others rotate.
enum class Tool { Window, Pan, Zoom, Crosshair, Scroll, ShowTissue, HideTissue };

/// What the pointer should look like.
enum class Cursor { Arrow, Cross, Grab, MoveAll, MoveSideways, MoveUpDown, Magnify };

/// Turns the pointer's events in the views into commands on the document.
class Interactor {
public:
    /// A press becomes a drag when the pointer has moved this far.
    static constexpr double kDragThreshold = 4;

    explicit Interactor(Document& document) : document_(document) {}

    Tool tool() const { return tool_; }
    void setTool(Tool tool) { tool_ = tool; }

    void press(const PointerEvent& event);
    void move(const PointerEvent& event);
    /// Returns whether the context menu should open.
    bool release(const PointerEvent& event);
    void doubleClick(const PointerEvent& event);
    /// Positive notches turn towards the user.
    void wheel(const PointerEvent& event, int notches);
    /// Takes back the drag in progress.
    void cancel();

    bool isPressed() const { return pressed_.has_value(); }
    Cursor cursorAt(const PointerEvent& event) const;

private:
    struct Target {
        Drag drag;
        Cursor cursor = Cursor::Arrow;
    };

    /// A view that has just been closed may still send an event.
    bool hasView(const PointerEvent& event) const { return event.view < document_.scene().views.size(); }
    bool marksTissue() const { return tool_ == Tool::ShowTissue || tool_ == Tool::HideTissue; }
    Target targetAt(const PointerEvent& event) const;
    std::optional<Target> crosshairTargetAt(const PointerEvent& event) const;
    void click(const PointerEvent& event);
    void jumpCrosshair(const PointerEvent& event);

    Document& document_;
    Tool tool_ = Tool::Window;
    std::optional<PointerEvent> pressed_;
    std::optional<Drag> drag_;
};

/// The point of the patient under the pointer: on the slice, or on the visible surface in 3D.
std::optional<PatientPoint> pointUnder(const Scene& scene, const PointerEvent& event);

}  // namespace trivox
