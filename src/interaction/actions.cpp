#include "interaction/actions.h"

#include <fmt/core.h>

#include "interaction/action_table.h"
#include "scene/comparison.h"
#include "scene/defaults.h"
#include "scene/layers.h"
#include "scene/layout.h"
#include "scene/slicing.h"
#include "scene/volume_views.h"
#include "transfer/window_presets.h"

namespace trivox {
namespace {

/// Among those of the usual layouts.
std::size_t nextViewOf(const Scene& scene) {
    std::size_t view = scene.activeView + 1;
    while (view >= kMainSlices && view < scene.views.size() && scene.views[view].volume() == nullptr) ++view;
    return view % scene.views.size();
}

void addViewActions(ActionTable& table) {
    table.into("View#layout");
    const auto addLayout = [&](const char* id, const char* label, const char* shortcut, Layout layout) {
        table.add(
            id, label, shortcut, [=](Scene& s) { chooseLayout(s, layout); },
            [=](const Scene& s) { return s.layout == layout; });
    };
    addLayout("layout-grid", "Four views", "F2", Layout::Grid);
    addLayout("layout-one-large", "One large, three small", "F3", Layout::OneLarge);
    addLayout("layout-slices", "Three slices", "F4", Layout::Slices);
    addLayout("layout-single", "Single view", "F5", Layout::Single);
    table.add(
        "layout-volumes", "3D views side by side", "F8",
        [](Scene& s) { volumeViewCount(s) == 1 ? addContrastingView(s) : chooseLayout(s, Layout::Volumes); },
        [](const Scene& s) { return s.layout == Layout::Volumes; });
    for (const Layout layout : {Layout::Compare, Layout::Curved}) {
        const bool isCurved = layout == Layout::Curved;
        table.add(
            isCurved ? "layout-curved" : "layout-compare", isCurved ? "Curved MPR" : "Compared series side by side",
            isCurved ? "Shift+F12" : "F12", [=](Scene& s) { chooseLayout(s, layout); },
            [=](const Scene& s) { return s.layout == layout; }, [=](const Scene& s) { return isPossible(s, layout); });
    }
    table.add("next-view", "Next view", "V", [](Scene& s) {
        const bool showsOnePlane = s.layout == Layout::Compare || s.layout == Layout::Curved;
        s.activeView = showsOnePlane ? (s.comparedPlane + 1) % kMainSlices : nextViewOf(s);
        chooseLayout(s, s.layout);
    });
    table.into("View#reset");
    table.add("reset", "Reset views", "R", [](Scene& s) {
        for (std::size_t view = 0; view < s.views.size(); ++view) resetView(s, view);
        alignViews(s, true);
    });

    table.into("View#overlays");
    table.addSwitch("show-crosshair", "Show crosshair", "C", [](auto& s) -> auto& { return s.display.showsCrosshair; });
    table.add("cycle-text", "Text: all, minimal, none", "T",
              [](Scene& s) { s.display.text = static_cast<TextLevel>((static_cast<int>(s.display.text) + 1) % 3); });
    table.addSwitch("show-overlay-planes", "Show the files' overlay planes", "",
                    [](auto& s) -> auto& { return s.display.showsOverlayPlanes; });
    table.addSwitch("show-shutters", "Apply the files' shutters", "",
                    [](auto& s) -> auto& { return s.display.showsShutters; });
    table.addSwitch("show-identity", "Show patient identity", "Ctrl+I",
                    [](auto& s) -> auto& { return s.display.showsIdentity; });
}

StoredWindow nextOwnWindow(const Layer& layer) {
    const std::vector<StoredWindow>& stored = layer.displaySet->windowsOf(layer.frame);
    const auto shown = std::ranges::find_if(stored, [&](const StoredWindow& w) {
        return w.window == layer.sliceLook.window && w.curve == layer.sliceLook.curve;
    });
    if (shown != stored.end() && shown + 1 != stored.end()) return shown[1];
    const SliceLook own = ownLook(*layer.displaySet, layer.frame, *layer.volume);
    return {own.window, "", own.curve};
}

void addTurnActions(ActionTable& table) {
    table.into("Slices#turn");
    // Turning a mirrored picture one way turns what was mirrored the other way.
    const auto add = [&](const char* id, const char* label, const char* key, int turns, bool mirrors) {
        table.add(
            id, label, key,
            [=](Scene& s) {
                SliceView& slice = *s.views[leadingViewOf(s, s.activeView)].slice();
                slice.quarterTurns = (slice.quarterTurns + (slice.isMirrored ? 4 - turns : turns)) % 4;
                slice.isMirrored = slice.isMirrored != mirrors;
            },
            {},
            [](const Scene& s) {
                return s.views[s.activeView].slice() != nullptr && !s.views[s.activeView].belongsToCurve();
            });
    };
    add("turn-left", "Turn anticlockwise", "[", 3, false);
    add("turn-right", "Turn clockwise", "]", 1, false);
    add("flip-sideways", "Flip left to right", "F", 0, true);
    add("flip-upside-down", "Flip upside down", "", 2, true);
}

void addSliceActions(ActionTable& table) {
    table.into("Slices#presets");
    const auto addWindow = [&](const std::string& id, const std::string& label, int key,
                               const std::function<StoredWindow(const Layer&)>& windowOf) {
        table.add(id, label, key < 0 ? "" : std::to_string(key), [=](Scene& s) {
            const StoredWindow chosen = windowOf(s.activeLayer());
            s.activeLayer().sliceLook.window = chosen.window;
            s.activeLayer().sliceLook.curve = chosen.curve;
        });
    };
    addWindow("window-own", "The file's own windows, in turn", 0, nextOwnWindow);
    int key = 0;
    for (const WindowPreset& preset : kCtWindows) {
        ++key;
        addWindow(fmt::format("window-{}", key),
                  fmt::format("{} ({} / {})", preset.name, preset.window.width, preset.window.level), key,
                  [window = preset.window](const Layer&) { return StoredWindow{window}; });
    }
    addWindow("window-full", "Full range", -1, [](const Layer& layer) {
        return StoredWindow{Window::between(layer.volume->histogram().minimum(), layer.volume->histogram().maximum())};
    });

    table.into("Slices#look");
    table.addSwitch("invert", "Invert", "I", [](auto& s) -> auto& {
        auto& layer = s.activeLayer();
        const bool isProjection = s.views[s.activeView].volume() != nullptr && layer.volumeLook.info().isProjection();
        return isProjection ? layer.volumeLook.isProjectionInverted : layer.sliceLook.isInverted;
    });
    const auto isLinear = [](const Scene& s) {
        return s.activeLayer().sliceLook.interpolation == Interpolation::Linear;
    };
    table.add(
        "interpolate", "Linear interpolation", "N",
        [=](Scene& s) {
            s.activeLayer().sliceLook.interpolation = isLinear(s) ? Interpolation::Nearest : Interpolation::Linear;
        },
        isLinear);
    table.into("Slices#geometry");
    table.add(
        "acquired-plane", "Follow the acquired slices", "", [](Scene& s) { alignViews(s, !isOnAcquiredSlices(s)); },
        isOnAcquiredSlices);
    table.addSwitch("neurological", "Neurological convention", "",
                    [](auto& s) -> auto& { return s.display.isNeurological; });
}

void addTools(ActionTable& table, Interactor& interactor) {
    table.into("Tools");
    table.addTools();
    for (const AnnotationInfo& info : kAnnotations) {
        table.actions.push_back({fmt::format("tool-{}", info.id), "Measure#tools", info.label, info.shortcut,
                                 [&interactor, kind = info.kind] { interactor.setTool(Tool::Annotate, kind); },
                                 [&interactor, kind = info.kind] { return interactor.annotates(kind); }});
    }
    table.into("Measure#tools");
    table.addTools();
}

}  // namespace

std::vector<Action> sceneActions(Document& document, Interactor& interactor) {
    ActionTable table(document, interactor);
    table.actions.push_back({"undo", "Edit", "Undo", "Ctrl+Z", [&] { document.undo(); }, nullptr,
                             [&] { return !document.undoLabel().empty(); }});
    table.actions.push_back({"redo", "Edit", "Redo", "Ctrl+Shift+Z", [&] { document.redo(); }, nullptr,
                             [&] { return !document.redoLabel().empty(); }});
    addTools(table, interactor);
    addViewActions(table);
    addSliceActions(table);
    addReadingActions(table);
    addTurnActions(table);
    addVolumeActions(table);
    return table.actions;
}

const std::vector<MouseBinding>& mouseBindings() {
    static const std::vector<MouseBinding> bindings{
        {"Left drag", "the active tool; on the crosshair, moves it",
         "rotate; in the lens, move it; in flight, look round"},
        {"Drag a crosshair's dot, or square", "turn the planes, or thicken a slab", ""},
        {"Middle drag", "pan", "pan"},
        {"Right drag, Ctrl + wheel", "zoom about the pointer", "zoom"},
        {"Wheel, Up, Down", "one slice", "zoom; in the lens, cut deeper; in flight, move ahead"},
        {"Page Up, Page Down", "ten slices", ""},
        {"Ctrl + arrows", "move the crosshair by a voxel", "rotate"},
        {"Shift + arrows; Alt + arrows", "pan; window", "pan; shift and widen what the mode shows"},
        {"Ctrl + Shift + arrows", "zoom; turn the other planes", "zoom"},
        {"Shift + Enter", "click at the crosshair, to measure",
         "the same; with the scalpel, a corner where the arrows took its pen"},
        {"Shift + move", "the crosshair follows", ""},
        {"Ctrl + click", "the crosshair jumps here", "the crosshair jumps to the surface"},
        {"Ctrl + drag", "move the crosshair", "shift and widen what the mode shows"},
        {"Double click", "end a path; label a measurement; maximise or restore", "end an outline; maximise or restore"},
        {"Right click", "menu", "menu"},
        {"Esc", "cancel the drag", "cancel the drag"},
    };
    return bindings;
}

}  // namespace trivox
