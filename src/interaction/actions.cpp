#include "interaction/actions.h"

#include <fmt/core.h>

#include "core/text.h"
#include "interaction/clip_commands.h"
#include "scene/defaults.h"
#include "scene/layout.h"
#include "scene/slicing.h"
#include "transfer/window_presets.h"

namespace trivox {
namespace {

using Query = std::function<bool(const Scene&)>;

/// Collects actions that are commands on the scene, and so are off while there is none.
class Table {
public:
    explicit Table(Document& document) : document_(document) {}

    void into(std::string menu) { menu_ = std::move(menu); }

    void add(const std::string& id, const std::string& label, const std::string& shortcut, const Command& command,
             const Query& isChecked = {}, const Query& isEnabled = {}) {
        actions.push_back({id, menu_, label, shortcut,
                           [&document = document_, label, command] { document.apply(label, command); },
                           isChecked ? bound(isChecked) : nullptr, bound(isEnabled)});
    }

    /// `flag` returns a reference to a bool of the scene, const or not.
    template <class Flag>
    void addSwitch(const std::string& id, const std::string& label, const std::string& shortcut, const Flag& flag) {
        add(
            id, label, shortcut, [flag](Scene& scene) { flag(scene) = !flag(scene); }, flag);
    }

    std::vector<Action> actions;

private:
    std::function<bool()> bound(const Query& query) const {
        return [&document = document_, query] {
            return !document.scene().isEmpty() && (!query || query(document.scene()));
        };
    }

    Document& document_;
    std::string menu_;
};

void addViewActions(Table& table) {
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
    table.add("next-view", "Next view", "V", [](Scene& s) {
        s.activeView = (s.activeView + 1) % s.views.size();
        chooseLayout(s, s.layout);
    });
    table.into("View#reset");
    table.add("reset", "Reset views", "R", [](Scene& s) {
        for (std::size_t view = 0; view < s.views.size(); ++view) resetView(s, view);
    });

    table.into("View#overlays");
    table.addSwitch("show-crosshair", "Show crosshair", "C", [](auto& s) -> auto& { return s.display.showsCrosshair; });
    table.add("cycle-text", "Text: all, minimal, none", "T",
              [](Scene& s) { s.display.text = static_cast<TextLevel>((static_cast<int>(s.display.text) + 1) % 3); });
    table.addSwitch("show-identity", "Show patient identity", "Ctrl+I",
                    [](auto& s) -> auto& { return s.display.showsIdentity; });
}

StoredWindow nextOwnWindow(const Layer& layer) {
    const std::vector<StoredWindow>& stored = layer.series->storedWindows;
    const auto shown = std::ranges::find_if(stored, [&](const StoredWindow& w) {
        return w.window == layer.sliceLook.window && w.curve == layer.sliceLook.curve;
    });
    if (shown != stored.end() && shown + 1 != stored.end()) return shown[1];
    const SliceLook own = ownLook(*layer.series, layer.frame, *layer.volume);
    return {own.window, "", own.curve};
}

void addTurnActions(Table& table) {
    table.into("Slices#turn");
    // Turning a mirrored picture one way turns what was mirrored the other way.
    const auto add = [&](const char* id, const char* label, const char* key, int turns, bool mirrors) {
        table.add(
            id, label, key,
            [=](Scene& s) {
                SliceView& slice = *s.views[s.activeView].slice();
                slice.quarterTurns = (slice.quarterTurns + (slice.isMirrored ? 4 - turns : turns)) % 4;
                slice.isMirrored = slice.isMirrored != mirrors;
            },
            {}, [](const Scene& s) { return s.views[s.activeView].slice() != nullptr; });
    };
    add("turn-left", "Turn anticlockwise", "[", 3, false);
    add("turn-right", "Turn clockwise", "]", 1, false);
    add("flip-sideways", "Flip left to right", "F", 0, true);
    add("flip-upside-down", "Flip upside down", "", 2, true);
}

void addSliceActions(Table& table) {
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
        const bool isMipView = s.views[s.activeView].volume() != nullptr && layer.volumeLook.mode == RenderMode::Mip;
        return isMipView ? layer.volumeLook.isProjectionInverted : layer.sliceLook.isInverted;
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

void addVolumeActions(Table& table) {
    table.into("3D#mode");
    const auto addMode = [&](const char* id, const char* label, const char* shortcut, RenderMode mode) {
        table.add(
            id, label, shortcut, [=](Scene& s) { s.volumeLayer().volumeLook.mode = mode; },
            [=](const Scene& s) { return s.volumeLayer().volumeLook.mode == mode; });
    };
    addMode("mode-dvr", "Volume rendering", "F6", RenderMode::Dvr);
    addMode("mode-mip", "Maximum intensity (MIP)", "F7", RenderMode::Mip);

    table.into("3D#sides");
    int index = 0;
    for (const char* name : {"Anterior", "Posterior", "Left", "Right", "Head", "Feet"}) {
        const auto side = static_cast<Side>(index++);
        table.add(
            "from-" + lowerCase(name), "View from " + lowerCase(name), fmt::format("Ctrl+{}", index), [=](Scene& s) {
                s.volumeView().camera = s.volumeView().camera.framing(s.layerOf(s.volumeViewIndex()).grid(), side);
            });
    }
    table.into("3D#look");
    table.addSwitch("orthographic", "Orthographic", "O",
                    [](auto& s) -> auto& { return s.volumeView().camera.isOrthographic; });
    table.addSwitch("shading", "Shading", "",
                    [](auto& s) -> auto& { return s.volumeLayer().volumeLook.lighting.isOn; });
    table.addSwitch("jitter", "Jitter", "", [](auto& s) -> auto& { return s.volumeLayer().volumeLook.isJittered; });
    table.addSwitch("slice-planes", "Slice planes in 3D", "P",
                    [](auto& s) -> auto& { return s.volumeView().showsSlicePlanes; });
}

void addClipActions(Table& table) {
    table.into("Clip#crop");
    table.addSwitch("crop", "Crop box", "B", [](auto& s) -> auto& { return s.volumeLayer().clipping.isCropped; });
    table.add("reset-crop", "Reset crop box", "", [](Scene& s) { s.volumeLayer().clipping.cropBox = {}; });
    table.into("Clip#planes");
    table.add("add-clip-plane", "Add clip plane", "K", addClipPlane, {},
              [](const Scene& s) { return s.volumeLayer().clipping.planes.size() < kMaxClipPlanes; });
    table.add("wedge", "Cut out a wedge", "", toggleWedge,
              [](const Scene& s) { return s.volumeLayer().clipping.isWedge; });
    table.into("Clip#all");
    table.addSwitch("clip-handles", "Show handles", "H", [](auto& s) -> auto& { return s.display.showsClipHandles; });
    table.add(
        "clear-clipping", "Remove all clipping", "", [](Scene& s) { s.volumeLayer().clipping = {}; }, {},
        [](const Scene& s) { return s.volumeLayer().clipping != Clipping{}; });
}

}  // namespace

std::vector<Action> sceneActions(Document& document, Interactor& interactor) {
    Table table(document);
    table.actions.push_back({"undo", "Edit", "Undo", "Ctrl+Z", [&] { document.undo(); }, nullptr,
                             [&] { return !document.undoLabel().empty(); }});
    table.actions.push_back({"redo", "Edit", "Redo", "Ctrl+Shift+Z", [&] { document.redo(); }, nullptr,
                             [&] { return !document.redoLabel().empty(); }});
    const auto addTool = [&](const char* id, const char* label, const char* key, Tool tool) {
        table.actions.push_back({id, "Tools", label, key, [&interactor, tool] { interactor.setTool(tool); },
                                 [&interactor, tool] { return interactor.tool() == tool; }});
    };
    addTool("tool-window", "Window and level", "W", Tool::Window);
    addTool("tool-pan", "Pan", "M", Tool::Pan);
    addTool("tool-zoom", "Zoom", "Z", Tool::Zoom);
    addTool("tool-crosshair", "Crosshair", "X", Tool::Crosshair);
    addTool("tool-scroll", "Scroll by dragging", "S", Tool::Scroll);
    addViewActions(table);
    addSliceActions(table);
    addTurnActions(table);
    addVolumeActions(table);
    addClipActions(table);
    return table.actions;
}

const std::vector<MouseBinding>& mouseBindings() {
    static const std::vector<MouseBinding> bindings{
        {"Left drag", "the active tool; on the crosshair, moves it", "rotate"},
        {"Middle drag", "pan", "pan"},
        {"Right drag, Ctrl + wheel", "zoom about the pointer", "zoom"},
        {"Wheel, Up, Down", "one slice", "zoom"},
        {"Page Up, Page Down", "ten slices", ""},
        {"Shift + move", "the crosshair follows", ""},
        {"Ctrl + click", "the crosshair jumps here", "the crosshair jumps to the surface"},
        {"Ctrl + drag", "move the crosshair", "shift and widen the transfer function"},
        {"Double click", "maximise or restore", "maximise or restore"},
        {"Right click", "menu", "menu"},
        {"Esc", "cancel the drag", "cancel the drag"},
    };
    return bindings;
}

}  // namespace trivox
