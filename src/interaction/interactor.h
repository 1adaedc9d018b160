#pragma once

#include "interaction/outliner.h"
#include "interaction/sketcher.h"
#include "interaction/tools.h"

namespace trivox {

/// Turns the pointer's events in the views into commands on the document.
class Interactor {
public:
    /// A press becomes a drag when the pointer has moved this far.
    static constexpr double kDragThreshold = 4;

    explicit Interactor(Document& document);
    Interactor(const Interactor&) = delete;
    Interactor& operator=(const Interactor&) = delete;

    Tool tool() const { return tool_; }
    /// `kind` is for Tool::Annotate.
    void setTool(Tool tool, AnnotationKind kind = AnnotationKind::Length);
    bool annotates(AnnotationKind kind) const { return tool_ == Tool::Annotate && sketcher_.kind == kind; }
    /// How to go on with the tool; empty for those that need no word.
    std::string hint() const;

    void press(const PointerEvent& event);
    void move(const PointerEvent& event);
    /// Returns whether the context menu should open.
    bool release(const PointerEvent& event);
    /// After a pick with Ctrl, or a change of tool, it is only another press.
    void doubleClick(const PointerEvent& event);
    /// Positive notches turn towards the user.
    void wheel(const PointerEvent& event, int notches);
    /// Ends an open path, or an outline in that view. Returns whether there was one.
    bool finish(const PointerEvent& view);
    /// Null unless the tool draws outlines in that view.
    Outliner* outlinerFor(std::size_t view);
    /// To the place under the pointer; in 3D, to what is seen there.
    void jumpCrosshair(const PointerEvent& event);
    /// Takes back the drag or the sketch in progress.
    void cancel();

    bool isPressed() const { return pressed_.has_value(); }
    Cursor cursorAt(const PointerEvent& event) const;

    Tool middleTool = Tool::Pan;
    Tool rightTool = Tool::Zoom;
    /// At first it does the work on the spot.
    WorkRunner runWork;
    /// Goes on by some frames of the active layer. Without it, scrolling stays within a frame.
    std::function<void(int steps)> turnFrames;
    /// Asks the user for a label, given the present one. Nothing when they decline.
    std::function<std::optional<std::string>(const std::string&)> askLabel;

private:
    struct Target {
        Drag drag;
        Cursor cursor = Cursor::Arrow;
    };

    /// A view that has just been closed may still send an event.
    bool hasView(const PointerEvent& event) const { return event.view < document_.scene().views.size(); }

    bool sketches() const { return tool_ == Tool::Annotate || tool_ == Tool::Vessel; }
    bool placesPointAt(const PointerEvent& event) const;
    Target targetAt(const PointerEvent& event) const;
    std::optional<Target> handleTargetAt(const PointerEvent& event) const;
    std::optional<Target> crosshairTargetAt(const PointerEvent& event) const;
    Target toolTargetAt(const PointerEvent& event, Tool tool) const;
    void click(const PointerEvent& event);
    void finishOutline(const PointerEvent& event);

    void keep(Annotation annotation);
    void relabel(int id);

    Document& document_;
    Sketcher sketcher_;
    Outliner outliner_;
    Tool tool_ = Tool::Window;
    std::optional<PointerEvent> pressed_;
    std::optional<Drag> drag_;
    bool mayBeDouble_ = true;
    bool isPlacing_ = false;    ///< The press placed a point of a sketch.
    bool hasJustKept_ = false;  ///< The last press or release finished one.
};

}  // namespace trivox
