#pragma once

#include "interaction/edits/async_edits.h"
#include "interaction/tools/tool.h"
#include "scene/model/document.h"

namespace trivox {

inline constexpr const char* kDefaultTool = "window";

/// The tools that the middle and the right button can have.
enum class ButtonTool { Window, Pan, Zoom, Scroll };
inline constexpr std::array<std::string_view, 4> kButtonToolNames{"window", "pan", "zoom", "scroll"};

/// Turns the pointer's events in the viewports into edits of the document.
class Interactor {
public:
    /// A press becomes a drag when the pointer has moved this far.
    static constexpr double kDragThreshold = 4;

    explicit Interactor(Document& document) : document_(document) {}

    Document& document() const { return document_; }
    const Scene& scene() const { return document_.scene(); }

    Tool& tool() const { return *tool_; }
    /// There must be one with this id.
    Tool& toolNamed(std::string_view id) const;
    void setTool(std::string_view id);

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
    /// To the place under the pointer; in 3D, to what is seen there.
    void jumpCrosshair(const PointerEvent& event);
    /// Asks for a measurement's label.
    void relabel(int id);
    /// Takes back the drag or the sketch in progress.
    void cancel();
    void dropSketch();
    /// For a tool that has just finished something with the first of the two clicks.
    void ignoreDoubleClick() { ignoresDoubleClick_ = true; }

    void takeDoubleClickAsPress() { mayBeDouble_ = false; }

    bool isPressed() const { return pressed_.has_value(); }
    Cursor cursorAt(const PointerEvent& event) const;

    ButtonTool middleTool = ButtonTool::Pan;
    ButtonTool rightTool = ButtonTool::Zoom;
    /// Whoever owns it sets this.
    AsyncRunner runAsync;
    /// Asks the user for a label, given the present one. Nothing when they decline.
    std::function<std::optional<std::string>(const std::string&)> askLabel;

private:
    struct Target {
        Drag drag;
        Cursor cursor = Cursor::Arrow;
    };

    /// A viewport that has just been closed may still send an event.
    bool hasView(const PointerEvent& event) const { return scene().find(event.view) != nullptr; }
    bool placesPointAt(const PointerEvent& event) const {
        return !event.hasControl && tool_->placesPointAt(scene(), event);
    }
    Target targetAt(const PointerEvent& event) const;
    std::optional<Target> handleTargetAt(const PointerEvent& event) const;
    std::optional<Target> crosshairTargetAt(const PointerEvent& event) const;
    Target toolTargetAt(const PointerEvent& event, const Tool& tool) const;
    void click(const PointerEvent& event);

    Document& document_;
    Tools tools_ = makeTools();
    Tool* tool_ = &toolNamed(kDefaultTool);
    std::optional<PointerEvent> pressed_;
    std::optional<Drag> drag_;
    bool mayBeDouble_ = true;
    bool isPlacing_ = false;  ///< The press went to the tool.
    bool ignoresDoubleClick_ = false;
};

}  // namespace trivox
