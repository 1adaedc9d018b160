#pragma once

#include <span>

#include "interaction/sketcher.h"
#include "interaction/view_mapping.h"

namespace trivox {

/// What the left button does. Each has a row in tools.cpp.
enum class Tool {
    Window,
    Pan,
    Zoom,
    Scroll,
    Crosshair,
    FusedWindow,
    ShowTissue,
    HideTissue,
    FitVessel,
    Annotate,
    Vessel,
    Landmark,
    Focus,
    CutInside,
    CutOutside,
    RemoveStructure,
    KeepStructure
};
/// Those that the other buttons can have.
inline constexpr std::array<std::string_view, 4> kButtonToolNames{"window", "pan", "zoom", "scroll"};

/// What the pointer should look like.
enum class Cursor { Arrow, Cross, Grab, MoveAll, MoveSideways, MoveUpDown, Magnify };

/// What a tool's click can reach.
struct ToolClick {
    Document& document;
    const PointerEvent& event;
    const WorkRunner& runWork;
    Tool& activeTool;
};

struct ToolInfo {
    using DragFrom = Drag (*)(const Scene&, const PointerEvent&);

    Tool tool;
    /// Of its action. A tool without one has actions of its own.
    const char* id = "";
    const char* menu = "";
    const char* label = "";
    const char* shortcut = "";
    const char* hint = "";
    Cursor sliceCursor = Cursor::Arrow;
    Cursor volumeCursor = Cursor::Arrow;
    DragFrom sliceDrag = nullptr;               ///< Null windows.
    DragFrom volumeDrag = nullptr;              ///< Null rotates.
    bool strokesOverHandles = false;            ///< Its slice drag begins even on a handle, and a click is a dab.
    void (*click)(const ToolClick&) = nullptr;  ///< Null selects.
    /// With this, a drag in 3D draws an outline, whose points it then gets.
    Work (*useOutline)(const Scene&, const PointerEvent&, const std::vector<Vec2>&) = nullptr;
    bool (*isEnabled)(const Scene&) = nullptr;
};

std::span<const ToolInfo> allTools();
const ToolInfo& infoOf(Tool tool);

}  // namespace trivox
