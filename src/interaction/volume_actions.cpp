#include <fmt/core.h>

#include <span>

#include "core/text.h"
#include "interaction/action_table.h"
#include "interaction/clip_commands.h"
#include "interaction/look_commands.h"
#include "scene/defaults.h"
#include "scene/flight.h"
#include "scene/volume_views.h"

namespace trivox {
namespace {

const char* shortcutOf(RenderMode mode) {
    if (mode == RenderMode::Cinematic) return "Shift+F6";
    return mode == RenderMode::Dvr ? "F6" : (mode == RenderMode::Mip ? "F7" : "");
}

void addModeActions(ActionTable& table) {
    table.into("3D/Mode#mode");
    for (const ModeInfo& info : std::span(kModes).first(kBuiltInModes)) {
        const RenderMode mode = info.mode;
        table.add(
            fmt::format("mode-{}", info.id), info.label, shortcutOf(mode),
            [=](Scene& s) { chooseMode(s.volumeLayer(), mode); },
            [=](const Scene& s) { return s.volumeLayer().volumeLook.mode == mode; });
    }
    table.into("3D#mode");
    table.add("propose", "Propose a function from the histogram", "",
              [](Scene& s) { applyProposedFunction(s.volumeLayer()); });
    table.add("clear-function", "Clear the function", "", [](Scene& s) {
        const double value = s.volumeLayer().volumeLook.function.points().front().value;
        s.volumeLayer().volumeLook.function = TransferFunction({{value, Colour(0.8), 0}});
    });
}

void addVolumeViewActions(ActionTable& table) {
    table.into("3D#views");
    table.add(
        "fly", "Fly through, from the crosshair", "Y",
        [](Scene& s) { (s.volumeView().beforeFlight ? endFlight : beginFlight)(s, s.volumeViewIndex()); },
        [](const Scene& s) { return s.volumeView().beforeFlight.has_value(); });
    table.add("add-view", "Add a 3D view", "", addContrastingView, {},
              [](const Scene& s) { return volumeViewCount(s) < kMaxVolumeViews; });
    table.add("close-view", "Close this 3D view", "", closeVolumeView, {},
              [](const Scene& s) { return volumeViewCount(s) > 1; });
    table.addSwitch("link-cameras", "Link the cameras", "", [](auto& s) -> auto& { return s.linksCameras; });
}

void addCameraActions(ActionTable& table) {
    table.into("3D/View from#sides");
    int index = 0;
    for (const char* name : {"Anterior", "Posterior", "Left", "Right", "Head", "Feet"}) {
        const auto side = static_cast<Side>(index++);
        table.add("from-" + lowerCase(name), "View from " + lowerCase(name), fmt::format("Ctrl+{}", index),
                  [=](Scene& s) { viewFromSide(s, s.volumeViewIndex(), side); });
    }
    table.into("3D/Stereo#sides");
    for (std::size_t kind = 0; kind < kStereoNames.size(); ++kind) {
        const auto mode = static_cast<StereoMode>(kind);
        table.add(
            fmt::format("stereo-{}", kStereoNames[kind]),
            std::array{"No stereo", "Side by side", "Anaglyph, for red and cyan glasses"}[kind], "",
            [=](Scene& s) { s.volumeView().stereo = mode; },
            [=](const Scene& s) { return s.volumeView().stereo == mode; });
    }
    table.into("3D#look");
    table.addSwitch("orthographic", "Orthographic", "O",
                    [](auto& s) -> auto& { return s.volumeView().camera.isOrthographic; });
    table.addSwitch("shading", "Shading", "",
                    [](auto& s) -> auto& { return s.volumeLayer().volumeLook.lighting.isOn; });
    table.addSwitch("show-volume", "Show the volume", "", [](auto& s) -> auto& { return s.volumeLayer().showsVolume; });
    table.addSwitch("jitter", "Jitter", "", [](auto& s) -> auto& { return s.volumeLayer().volumeLook.isJittered; });
    table.addSwitch("denoise", "Denoise", "",
                    [](auto& s) -> auto& { return s.volumeLayer().volumeLook.cinematic.isDenoised; });
    table.addSwitch("slice-planes", "Slice planes in 3D", "P",
                    [](auto& s) -> auto& { return s.volumeView().showsSlicePlanes; });
}

void addClipActions(ActionTable& table) {
    table.into("Clip#crop");
    table.addSwitch("crop", "Crop box", "B", [](auto& s) -> auto& { return s.volumeLayer().clipping.isCropped; });
    table.add("reset-crop", "Reset crop box", "", [](Scene& s) { s.volumeLayer().clipping.cropBox = {}; });
    table.into("Clip#planes");
    table.add("add-clip-plane", "Add clip plane", "K", addClipPlane, {},
              [](const Scene& s) { return s.volumeLayer().clipping.planes.size() < kMaxClipPlanes; });
    table.add("wedge", "Cut out a wedge", "", toggleWedge,
              [](const Scene& s) { return s.volumeLayer().clipping.isWedge; });
    table.addSwitch("cut-faces", "Show cut faces as slices", "",
                    [](auto& s) -> auto& { return s.volumeLayer().clipping.showsCutFaces; });
    table.into("Clip#lens");
    table.add(
        "lens", "Magic lens", "G",
        [](Scene& s) {
            Layer& layer = s.volumeLayer();
            switchLens(layer, sharesCrosshair(s, s.volumeViewIndex()) ? s.crosshair : layer.grid().centre(),
                       !layer.lens.isOn);
        },
        [](const Scene& s) { return s.volumeLayer().lens.isOn; });
    table.add(
        "lens-to-crosshair", "Move the lens to the crosshair", "",
        [](Scene& s) { s.volumeLayer().lens.centre = s.crosshair; }, {},
        [](const Scene& s) { return s.volumeLayer().lens.isOn && sharesCrosshair(s, s.volumeViewIndex()); });
    table.add(
        "swap-lens", "Swap the looks inside and outside the lens", "", [](Scene& s) { swapWithLens(s.volumeLayer()); },
        {}, [](const Scene& s) { return s.volumeLayer().lens.isOn && s.volumeLayer().lens.look; });
    table.into("Clip#all");
    table.addSwitch("clip-handles", "Show handles", "H", [](auto& s) -> auto& { return s.display.showsClipHandles; });
    table.add(
        "clear-clipping", "Remove all clipping", "", [](Scene& s) { s.volumeLayer().clipping = {}; }, {},
        [](const Scene& s) { return s.volumeLayer().clipping != Clipping{}; });
}

}  // namespace

void addVolumeActions(ActionTable& table) {
    addModeActions(table);
    addCameraActions(table);
    addVolumeViewActions(table);
    addClipActions(table);
}

}  // namespace trivox
