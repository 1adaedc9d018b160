#include "scene/layout/curved.h"
#include "scene/layout/sync.h"
#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/framing.h"
#include "scene/presentation/slicing.h"
#include "session/commands/command_table.h"
#include "session/session.h"
#include "transfer/window_presets.h"

namespace trivox {
namespace {

StoredWindow nextOwnWindow(const Layer& layer) {
    const std::vector<StoredWindow>& stored = layer.displaySet->windowsOf(layer.frame);
    const auto shown = std::ranges::find_if(stored, [&](const StoredWindow& w) {
        return w.window == layer.slicePresentation.window && w.curve == layer.slicePresentation.curve;
    });
    if (shown != stored.end() && shown + 1 != stored.end()) return shown[1];
    const SlicePresentation own = defaultPresentation(*layer.displaySet, layer.frame, *layer.volume);
    return {own.window, "", own.curve};
}

void addTurnCommands(CommandTable& table) {
    table.into("Slices#turn", [](const Scene& s) { return s.active().isPlane() && !s.active().isDocument(); });
    // Turning a mirrored picture one way turns what was mirrored the other way.
    const auto add = [&](const char* id, const char* label, const char* key, int turns, bool mirrors) {
        table.add(id, label, key, [=](Scene& s) {
            SliceView& slice = *s.active().slice();
            slice.quarterTurns = (slice.quarterTurns + (slice.isMirrored ? 4 - turns : turns)) % 4;
            slice.isMirrored = slice.isMirrored != mirrors;
        });
    };
    add("turn-left", "Turn anticlockwise", "[", 3, false);
    add("turn-right", "Turn clockwise", "]", 1, false);
    add("flip-sideways", "Flip left to right", "F", 0, true);
    add("flip-upside-down", "Flip upside down", "", 2, true);
}

void addWindowCommands(CommandTable& table) {
    table.into("Slices#presets");
    const auto addWindow = [&](const std::string& id, const std::string& label, int key,
                               const std::function<StoredWindow(const Layer&)>& windowOf) {
        table.add(id, label, key < 0 ? "" : std::to_string(key), [=](Scene& s) {
            const StoredWindow chosen = windowOf(s.activeLayer());
            s.activeLayer().slicePresentation.window = chosen.window;
            s.activeLayer().slicePresentation.curve = chosen.curve;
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

    // In the units that are shown: SUV, where there is one.
    const std::vector<Parameter> window{{"width", Parameter::Type::Number, 1e-12, 1e12},
                                        {"level", Parameter::Type::Number, -1e12, 1e12}};
    const auto windowOf = [](const Layer& layer, const Values& values) {
        return Window{values.number(0), values.number(1)}.remapped(1 / shownScaleOf(layer), 0);
    };
    table.addWith("set-window", "Window", window, [=](Scene& s, const Values& values) {
        s.activeLayer().slicePresentation.window = windowOf(s.activeLayer(), values);
    });
    table.addWith("set-projection-window", "3D window", window, [=](Scene& s, const Values& values) {
        s.volumeLayer().volumeProperty.projectionWindow = windowOf(s.volumeLayer(), values);
    });

    table.into("Slices#presentation");
    table.addSwitch("invert", "Invert", "I", [](auto& s) -> auto& {
        auto& layer = s.activeLayer();
        const bool isProjection = s.active().isVolume() && layer.volumeProperty.info().isProjection();
        return isProjection ? layer.volumeProperty.isProjectionInverted : layer.slicePresentation.isInverted;
    });
    table.addSwitch("sharpen", "Sharpen", "Shift+I",
                    [](auto& s) -> auto& { return s.activeLayer().slicePresentation.isSharpened; });
    const auto isLinear = [](const Scene& s) {
        return s.activeLayer().slicePresentation.interpolation == Interpolation::Linear;
    };
    table.add(
        "interpolate", "Linear interpolation", "N",
        [=](Scene& s) {
            s.activeLayer().slicePresentation.interpolation =
                isLinear(s) ? Interpolation::Nearest : Interpolation::Linear;
        },
        isLinear);
    table.into("Slices#geometry");
    const auto isAcquired = [](const Scene& s) { return areOnAcquiredSlices(s, s.activeViewport); };
    table.add(
        "acquired-plane", "Follow the acquired slices", "",
        [=](Scene& s) { alignPlanes(s, s.activeViewport, !isAcquired(s)); }, isAcquired,
        [](const Scene& s) { return !s.active().isStack(); });
    table.addSwitch("neurological", "Neurological convention", "",
                    [](auto& s) -> auto& { return s.display.isNeurological; });
}

void addSlabCommands(CommandTable& table) {
    table.into("Slices/Slab#slab", [](const Scene& s) { return activeSlabOf(s) != nullptr; });
    const auto choose = [](Scene& scene, std::size_t mode) {
        Slab& slab = *activeSlabOf(scene);
        slab = {slab.thicknessMm > 0 ? slab.thicknessMm : defaultSlabMm(scene.activeLayer().grid()),
                static_cast<SlabMode>(mode)};
    };
    table.add(
        "slab-none", "Thin slice", "", [](Scene& s) { activeSlabOf(s)->thicknessMm = 0; },
        [](const Scene& s) { return activeSlabOf(s)->thicknessMm == 0; });
    for (std::size_t mode = 0; mode < kSlabModeNames.size(); ++mode) {
        table.add(
            fmt::format("slab-{}", kSlabModeNames[mode]), kSlabModeLabels[mode], "", [=](Scene& s) { choose(s, mode); },
            [=](const Scene& s) {
                return activeSlabOf(s)->thicknessMm > 0 && activeSlabOf(s)->mode == static_cast<SlabMode>(mode);
            });
    }
    for (const int mm : {2, 5, 10, 15, 20}) {
        table.add(
            fmt::format("slab-{}-mm", mm), fmt::format("{} mm", mm), "",
            [=](Scene& s) { activeSlabOf(s)->thicknessMm = mm; },
            [=](const Scene& s) { return activeSlabOf(s)->thicknessMm == mm; });
    }
    table.add("next-slab", "Slab: thin, MIP, MinIP and mean in turn", "J", [=](Scene& s) {
        const std::size_t next =
            activeSlabOf(s)->thicknessMm == 0 ? 0 : static_cast<std::size_t>(activeSlabOf(s)->mode) + 1;
        if (next < kSlabModeNames.size()) return choose(s, next);
        *activeSlabOf(s) = {};
    });
    table.add("slab-everywhere", "The same slab in all planes", "Shift+J", [](Scene& s) {
        const Slab slab = *activeSlabOf(s);
        for (const ViewportId view : s.active().isStack() ? s.screen.viewports() : linkedViewsOf(s, s.activeViewport)) {
            if (s.viewport(view).isPlane()) s.viewport(view).slice()->slab = slab;
        }
    });
    table.addWith("set-slab", "Slab thickness", {{"thickness", Parameter::Type::Number, 0, 1e6, "mm"}},
                  [](Scene& s, const Values& values) { activeSlabOf(s)->thicknessMm = values.number(0); });
}

void addPlaneCommands(CommandTable& table) {
    table.into("Slices#straighten");
    table.add(
        "patient-planes", "Reset to the patient's planes", "Shift+X",
        [](Scene& s) { alignPlanes(s, s.activeViewport, false); }, {},
        [](const Scene& s) { return !s.active().isStack(); });
    table.add(
        "straighten", "Straighten this view to its crosshair", "Shift+S",
        [](Scene& s) { straightenView(s, s.activeViewport); }, {}, [](const Scene& s) { return s.active().isMpr(); });
    table.into("Slices#geometry");
    table.addSwitch("reference-lines", "Reference lines between series", "",
                    [](auto& s) -> auto& { return s.display.showsReferenceLines; });
    table.into("Slices/Curved MPR#geometry", [](const Scene& s) { return s.curvedInUse() != kNoViewport; });
    table.addSwitch("stretch-curve", "Stretched rather than straightened", "",
                    [](auto& s) -> auto& { return curvedViewOf(s, s.curvedInUse()).isStretched; });
    for (const double degrees : {-15, 15}) {
        table.add(degrees < 0 ? "turn-curve-back" : "turn-curve",
                  degrees < 0 ? "Turn back about the curve" : "Turn about the curve", degrees < 0 ? "-" : "=",
                  [=](Scene& s) {
                      double& turn = curvedViewOf(s, s.curvedInUse()).turnDegrees;
                      turn = std::remainder(turn + degrees, 360);
                  });
    }
}

}  // namespace

void addSliceCommands(CommandTable& table) {
    addWindowCommands(table);
    addPlaneCommands(table);
    addSlabCommands(table);
    addTurnCommands(table);
}

}  // namespace trivox
