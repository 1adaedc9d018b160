#include "interaction/interactor.h"
#include "interaction/overlays/curved_view.h"
#include "interaction/tools/drags.h"

namespace trivox {
namespace {

using DragFrom = Drag (*)(const Scene&, const PointerEvent&);

/// One that only drags.
class DragTool : public Tool {
public:
    DragTool(ToolInfo info, DragFrom inSlice, DragFrom inVolume = nullptr)
        : Tool(std::move(info)), inSlice_(inSlice), inVolume_(inVolume) {}

    std::optional<Drag> drag(const Scene& scene, const PointerEvent& start) const override {
        const DragFrom begin = scene.viewport(start.view).isVolume() ? inVolume_ : inSlice_;
        return begin != nullptr ? std::optional(begin(scene, start)) : std::nullopt;
    }

private:
    DragFrom inSlice_;
    DragFrom inVolume_;
};

class FusedWindowTool final : public DragTool {
public:
    FusedWindowTool() : DragTool({"fused-window", "Tools", "Window of the fused volume", "Shift+W"}, fusedWindowDrag) {}

    bool isEnabled(const Scene& scene) const override {
        return std::ranges::any_of(scene.viewports, [](const Viewport& own) { return own.grids().size() > 1; });
    }
};

Drag followPointer(const Scene& scene, const PointerEvent& start) {
    return scene.viewport(start.view).isCurved() ? alongCurveDrag(scene, start.view, start.viewSize)
                                                 : crosshairDrag(start);
}

class CrosshairTool final : public DragTool {
public:
    CrosshairTool()
        : DragTool({"crosshair", "Tools", "Crosshair", "X", "", Cursor::Cross, Cursor::Cross, true}, followPointer) {}

    bool click(Interactor& interactor, const PointerEvent& event) override {
        interactor.jumpCrosshair(event);
        return true;
    }
};

}  // namespace

void addNavigationTools(Tools& tools) {
    using enum Cursor;
    const auto add = [&](const ToolInfo& info, DragFrom inSlice, DragFrom inVolume) {
        tools.push_back(std::make_unique<DragTool>(info, inSlice, inVolume));
    };
    add({"window", "Tools", "Window and level", "W", "", Arrow, Arrow, true}, windowDrag, nullptr);
    tools.push_back(std::make_unique<FusedWindowTool>());
    add({"pan", "Tools", "Pan", "M", "", Grab, Grab, true}, panDrag, panDrag);
    add({"zoom", "Tools", "Zoom", "Z", "", Magnify, Magnify, true}, zoomDrag, zoomDrag);
    tools.push_back(std::make_unique<CrosshairTool>());
    add({kMagnifierTool, "Tools", "Magnifier", "Shift+M", "Point at the image; Esc puts the magnifier away.", Cross},
        windowDrag, nullptr);
    add({"scroll", "Tools", "Scroll by dragging", "S", "", MoveUpDown, Arrow, true}, scrollDrag, nullptr);
}

}  // namespace trivox
