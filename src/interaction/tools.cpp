#include "interaction/tools.h"

#include <algorithm>

#include "interaction/curved_view.h"
#include "interaction/drags.h"
#include "interaction/look_commands.h"
#include "scene/comparison.h"
#include "scene/defaults.h"
#include "scene/layers.h"
#include "scene/layout.h"

namespace trivox {
namespace {

void placeLandmark(const ToolClick& click) {
    const Scene& scene = click.document.scene();
    const PointerEvent& event = click.event;
    if (scene.views[event.view].slice() == nullptr || scene.views[event.view].belongsToCurve()) return;
    const auto isCompared = [&](std::size_t view) { return scene.views.at(view).hasRole(SliceRole::Compared); };
    Sketch second{Annotation{0,
                             AnnotationKind::Point,
                             scene.layerOf(event.view).displaySet,
                             {*pointUnder(scene, event)},
                             {},
                             "Landmark"},
                  event.view};
    Sketch first = scene.sketch;
    if (!first.annotation || first.view >= scene.views.size() || isCompared(first.view) == isCompared(event.view))
        return click.document.apply("", [&](Scene& changed) { changed.sketch = second; });
    if (isCompared(first.view)) std::swap(first, second);
    click.activeTool = Tool::Window;
    click.document.apply("Align by landmark", [&](Scene& changed) {
        changed.sketch = {};
        alignByLandmark(changed, second.view, second.annotation->points[0],
                        changed.layerOf(first.view).alignment.sceneFromPatient(first.annotation->points[0]));
    });
}

/// In the patient space of the 3D view's series.
std::optional<PatientPoint> volumePointOf(const ToolClick& click) {
    const Scene& scene = click.document.scene();
    const auto point = pointUnder(scene, click.event);
    if (!point) return std::nullopt;
    return motionBetween(scene.layerOf(click.event.view), scene.volumeLayer())(*point);
}

void focusOn(const ToolClick& click) {
    constexpr double kFirstAperture = 0.4;
    const auto point = volumePointOf(click);
    if (!point) return;
    click.document.apply("Focus", [&](Scene& scene) {
        Cinematic& cinematic = scene.volumeLayer().volumeLook.cinematic;
        cinematic.focus = *point;
        if (cinematic.aperture == 0) cinematic.aperture = kFirstAperture;
        chooseMode(scene.volumeLayer(), RenderMode::Cinematic);
    });
}

void fitToVessel(const ToolClick& click) {
    const Scene& scene = click.document.scene();
    const SliceView* slice = scene.views[click.event.view].slice();
    const auto point = slice != nullptr && isAligned(scene, scene.volumeLayer()) ? volumePointOf(click) : std::nullopt;
    if (!point) return;
    Layer fitted = scene.volumeLayer();
    if (!fitLookTo(fitted, *point))
        return click.runWork(refusal("That place is no brighter than soft tissue. Click inside a bright vessel."));
    click.activeTool = Tool::Window;
    click.document.apply("Fit to vessel", [&](Scene& changed) { changed.volumeLayer() = fitted; });
}

template <bool Removes>
void cutStructure(const ToolClick& click) {
    if (const auto point = volumePointOf(click)) click.runWork(structureWork(click.document.scene(), *point, Removes));
}

template <bool RemovesInside>
Work cutOutline(const Scene& scene, const PointerEvent& event, const std::vector<Vec2>& outline) {
    return scalpelWork(scene, projectionOf(scene, event.view, event.viewSize), outline, RemovesInside);
}

template <bool Hides>
Drag strokeTissue(const Scene& scene, const PointerEvent& start) {
    return tissueDrag(scene, start, Hides);
}

Drag followCrosshair(const Scene& scene, const PointerEvent& start) {
    return scene.views[start.view].isCurved() ? alongCurveDrag(scene, start.viewSize) : crosshairDrag(start);
}

constexpr const char* kOutlineHint =
    "Draw an outline in the 3D view, or click its corners and double click. Shift + drag rotates; Esc leaves.";
constexpr const char* kStructureHint = "Click a structure, in 3D or in a slice. Esc leaves.";

/// In the order of the menus.
constexpr std::array kTools{
    ToolInfo{.tool = Tool::Window, .id = "tool-window", .menu = "Tools", .label = "Window and level", .shortcut = "W"},
    ToolInfo{.tool = Tool::FusedWindow,
             .id = "tool-fused-window",
             .menu = "Tools",
             .label = "Window of the fused volume",
             .shortcut = "Shift+W",
             .sliceDrag = fusedWindowDrag,
             .isEnabled = [](const Scene& s) { return gridsShownWith(s, s.layerOf(0)).size() > 1; }},
    ToolInfo{.tool = Tool::Pan,
             .id = "tool-pan",
             .menu = "Tools",
             .label = "Pan",
             .shortcut = "M",
             .sliceCursor = Cursor::Grab,
             .volumeCursor = Cursor::Grab,
             .sliceDrag = panDrag,
             .volumeDrag = panDrag},
    ToolInfo{.tool = Tool::Zoom,
             .id = "tool-zoom",
             .menu = "Tools",
             .label = "Zoom",
             .shortcut = "Z",
             .sliceCursor = Cursor::Magnify,
             .volumeCursor = Cursor::Magnify,
             .sliceDrag = zoomDrag,
             .volumeDrag = zoomDrag},
    ToolInfo{.tool = Tool::Crosshair,
             .id = "tool-crosshair",
             .menu = "Tools",
             .label = "Crosshair",
             .shortcut = "X",
             .sliceCursor = Cursor::Cross,
             .volumeCursor = Cursor::Cross,
             .sliceDrag = followCrosshair},
    ToolInfo{.tool = Tool::Scroll,
             .id = "tool-scroll",
             .menu = "Tools",
             .label = "Scroll by dragging",
             .shortcut = "S",
             .sliceCursor = Cursor::MoveUpDown,
             .sliceDrag = scrollDrag},
    ToolInfo{.tool = Tool::ShowTissue,
             .id = "tool-show-tissue",
             .menu = "Tools",
             .label = "Show a tissue in 3D, by a stroke in a slice",
             .shortcut = "Shift+D",
             .sliceDrag = strokeTissue<false>,
             .strokesOverHandles = true},
    ToolInfo{.tool = Tool::HideTissue,
             .id = "tool-hide-tissue",
             .menu = "Tools",
             .label = "Hide a tissue in 3D, by a stroke in a slice",
             .shortcut = "D",
             .sliceDrag = strokeTissue<true>,
             .strokesOverHandles = true},
    ToolInfo{.tool = Tool::FitVessel,
             .id = "tool-fit-vessel",
             .menu = "Tools",
             .label = "Fit the 3D function to a vessel, by a click",
             .shortcut = "Shift+V",
             .hint = "Click inside the vessel, in a slice.",
             .sliceCursor = Cursor::Cross,
             .click = fitToVessel},
    ToolInfo{.tool = Tool::Focus,
             .id = "tool-focus",
             .menu = "Tools",
             .label = "Focus the cinematic camera, by a click",
             .hint = "Click what is to be sharp, in 3D or in a slice.",
             .sliceCursor = Cursor::Cross,
             .volumeCursor = Cursor::Cross,
             .click = focusOn},
    ToolInfo{.tool = Tool::Annotate},
    ToolInfo{.tool = Tool::Vessel,
             .id = "tool-vessel",
             .menu = "Measure#tools",
             .label = "Curved MPR along a vessel, from its two ends",
             .shortcut = "Shift+U",
             .hint = "Click both ends of the vessel, in any views."},
    ToolInfo{.tool = Tool::Landmark,
             .id = "tool-landmark",
             .menu = "Layers#align",
             .label = "Align the compared series by a landmark",
             .hint = "Scroll each series to one landmark, and click it in both.",
             .sliceCursor = Cursor::Cross,
             .click = placeLandmark,
             .isEnabled = [](const Scene& s) { return s.layout == Layout::Compare; }},
    ToolInfo{.tool = Tool::CutInside,
             .id = "tool-cut-inside",
             .menu = "Clip#cut",
             .label = "Scalpel: remove the inside",
             .shortcut = "Shift+K",
             .hint = kOutlineHint,
             .useOutline = cutOutline<true>},
    ToolInfo{.tool = Tool::CutOutside,
             .id = "tool-cut-outside",
             .menu = "Clip#cut",
             .label = "Scalpel: remove the outside",
             .hint = kOutlineHint,
             .useOutline = cutOutline<false>},
    ToolInfo{.tool = Tool::RemoveStructure,
             .id = "tool-remove-structure",
             .menu = "Clip#cut",
             .label = "Remove a connected structure",
             .hint = kStructureHint,
             .sliceCursor = Cursor::Cross,
             .volumeCursor = Cursor::Cross,
             .click = cutStructure<true>},
    ToolInfo{.tool = Tool::KeepStructure,
             .id = "tool-keep-structure",
             .menu = "Clip#cut",
             .label = "Keep only a connected structure",
             .hint = kStructureHint,
             .sliceCursor = Cursor::Cross,
             .volumeCursor = Cursor::Cross,
             .click = cutStructure<false>},
};

}  // namespace

std::span<const ToolInfo> allTools() {
    return kTools;
}

const ToolInfo& infoOf(Tool tool) {
    return *std::ranges::find(kTools, tool, &ToolInfo::tool);
}

}  // namespace trivox
