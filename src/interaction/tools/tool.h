#pragma once

#include "interaction/pointer.h"
#include "render/overlay.h"

namespace trivox {

class Interactor;

/// While it is chosen, viewports draw a magnifier round the pointer.
inline constexpr const char* kMagnifierTool = "magnifier";

/// What the pointer should look like.
enum class Cursor { Arrow, Cross, Grab, MoveAll, MoveSideways, MoveUpDown, Magnify };

struct ToolInfo {
    std::string id;  ///< Its command is "tool-" and this.
    std::string menu;
    std::string label;
    std::string shortcut = {};
    std::string hint = {};  ///< How to go on; empty where that needs no word.
    Cursor sliceCursor = Cursor::Arrow;
    Cursor volumeCursor = Cursor::Arrow;
    bool staysOnEscape = false;
};

/// What the left button does. Whatever a tool leaves alone, the interactor does as usual.
class Tool {
public:
    explicit Tool(ToolInfo info) : info_(std::move(info)) {}
    virtual ~Tool() = default;
    Tool(const Tool&) = delete;
    Tool& operator=(const Tool&) = delete;

    const ToolInfo& info() const { return info_; }
    virtual bool isEnabled(const Scene& /*scene*/) const { return true; }
    virtual void enter(Interactor& /*interactor*/) {}

    /// A drag that begins even on a handle.
    virtual std::optional<Drag> dragOverHandles(const Scene& /*scene*/, const PointerEvent& /*start*/) const {
        return {};
    }
    /// Otherwise a drag windows a slice, and rotates in 3D.
    virtual std::optional<Drag> drag(const Scene& /*scene*/, const PointerEvent& /*start*/) const { return {}; }
    virtual void endDrag(Interactor& /*interactor*/, const PointerEvent& /*event*/) {}
    /// Returns whether it took the click, which otherwise selects.
    virtual bool click(Interactor& /*interactor*/, const PointerEvent& /*event*/) { return false; }

    /// Returns whether it took the wheel, which otherwise scrolls or zooms.
    virtual bool wheel(Interactor& /*interactor*/, const PointerEvent& /*event*/, int /*notches*/) { return false; }
    /// What goes with the pointer, such as the brush's outline.
    virtual Overlay pointerOverlay(const Scene& /*scene*/, const PointerEvent& /*event*/) const { return {}; }

    // For tools that draw point by point.
    /// Whether a press here goes to `press` and `release`, in place of a drag or a click.
    virtual bool placesPointAt(const Scene& /*scene*/, const PointerEvent& /*event*/) const { return false; }
    virtual void press(Interactor& /*interactor*/, const PointerEvent& /*event*/) {}
    virtual void release(Interactor& /*interactor*/, const PointerEvent& /*event*/, bool /*hasMoved*/) {}
    /// The pointer moves without a drag.
    virtual void hover(Interactor& /*interactor*/, const PointerEvent& /*event*/) {}
    /// A double click or Enter. Returns whether that ended something.
    virtual bool finish(Interactor& /*interactor*/, const PointerEvent& /*view*/) { return false; }
    /// Where its pen stands, for a tool whose points the arrow keys can set in this view.
    virtual std::optional<Vec2> penIn(const Scene& /*scene*/, const PointerEvent& /*view*/) const { return {}; }
    virtual void movePen(Interactor& /*interactor*/, const PointerEvent& /*event*/) {}

private:
    ToolInfo info_;
};

using Tools = std::vector<std::unique_ptr<Tool>>;

/// All of them, in the order of the menus.
Tools makeTools();

// Each of these has a file.
void addNavigationTools(Tools& tools);
void addTissueTools(Tools& tools);
void addVesselFitTool(Tools& tools);
void addFocusTool(Tools& tools);
void addAnnotationTools(Tools& tools);
void addLandmarkTool(Tools& tools);
void addScalpelTools(Tools& tools);
void addStructureTools(Tools& tools);
void addBrushTools(Tools& tools);
void addLassoTools(Tools& tools);
void addSeedTools(Tools& tools);

/// The point under the pointer, in the series of the 3D viewport in use. Nothing unless the two are aligned.
std::optional<PatientPoint> volumePointUnder(const Scene& scene, const PointerEvent& event);

}  // namespace trivox
