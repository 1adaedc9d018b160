#include "core/text.h"
#include "interaction/edits/property_edits.h"
#include "io/presets/library.h"
#include "scene/layout/volume_views.h"
#include "scene/model/series.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/flight.h"
#include "scene/presentation/framing.h"
#include "scene/presentation/volume_numbers.h"
#include "session/commands/command_table.h"
#include "session/session.h"

namespace trivox {
namespace {

const char* shortcutOf(RenderMode mode) {
    if (mode == RenderMode::Cinematic) return "Shift+F6";
    return mode == RenderMode::Dvr ? "F6" : (mode == RenderMode::Mip ? "F7" : "");
}

void addModeCommands(CommandTable& table) {
    table.into("3D/Mode#mode", &Scene::has3d);
    for (const ModeInfo& info : std::span(kModes).first(kBuiltInModes)) {
        const RenderMode mode = info.mode;
        table.add(
            fmt::format("mode-{}", info.id), info.label, shortcutOf(mode),
            [=](Scene& s) { chooseMode(s.volumeLayer(), mode); },
            [=](const Scene& s) { return s.volumeLayer().volumeProperty.mode == mode; });
    }
    table.into("3D#mode", &Scene::has3d);
    table.add("propose", "Propose a function from the histogram", "",
              [](Scene& s) { applyProposedFunction(s.volumeLayer()); });
    table.add("clear-function", "Clear the function", "", [](Scene& s) {
        const double value = s.volumeLayer().volumeProperty.function.points().front().value;
        s.volumeLayer().volumeProperty.function = TransferFunction({{value, Colour(0.8), 0}});
    });
}

void addVolumeViewCommands(CommandTable& table) {
    table.into("3D#views", &Scene::has3d);
    table.add(
        "fly", "Fly through, from the crosshair", "Y",
        [](Scene& s) { (s.volumeView().beforeFlight ? endFlight : beginFlight)(s, s.volumeInUse()); },
        [](const Scene& s) { return s.volumeView().beforeFlight.has_value(); });
    table.add("close-view", "Close this 3D view", "", closeVolumeView, {},
              [](const Scene& s) { return s.screen.viewports() != std::vector{s.volumeInUse()}; });
    table.into("3D#views");
    table.add(
        "add-view", "Add a 3D view", "",
        [](Scene& s) {
            if (s.has3d()) return addContrastingView(s);
            if (!s.screen.cellOf(kNoViewport)) s.screen.split(s.screen.cellOf(s.activeViewport).value_or(0), 0);
            addVolumeView(s, Layer(s.activeLayer()));
        },
        {}, [](const Scene& s) { return canReformat(*s.volumeLayer().displaySet); });
}

void addCameraCommands(CommandTable& table) {
    table.into("3D/View from#sides", &Scene::has3d);
    int index = 0;
    for (const char* name : {"Anterior", "Posterior", "Left", "Right", "Head", "Feet"}) {
        const auto side = static_cast<Side>(index++);
        table.add("from-" + lowerCase(name), "View from " + lowerCase(name), fmt::format("Ctrl+{}", index),
                  [=](Scene& s) { viewFromSide(s, s.volumeInUse(), side); });
    }
    table.addWith("orbit", "Orbit the camera",
                  {{"right", Parameter::Type::Number, -360, 360, "degrees"},
                   {"up", Parameter::Type::Number, -360, 360, "degrees"}},
                  [](Scene& s, const Values& values) {
                      Camera& camera = s.viewport(s.volumeInUse()).volume()->camera;
                      camera = camera.orbited(camera.screenUp(), glm::radians(values.number(0)));
                      camera = camera.orbited(camera.screenRight(), -glm::radians(values.number(1)));
                  });
    table.into("3D/Stereo#sides", &Scene::has3d);
    for (std::size_t kind = 0; kind < kStereoNames.size(); ++kind) {
        const auto mode = static_cast<StereoMode>(kind);
        table.add(
            fmt::format("stereo-{}", kStereoNames[kind]),
            std::array{"No stereo", "Side by side", "Anaglyph, for red and cyan glasses"}[kind], "",
            [=](Scene& s) { s.volumeView().stereo = mode; },
            [=](const Scene& s) { return s.volumeView().stereo == mode; });
    }
    table.into("3D#property", &Scene::has3d);
    table.addSwitch("orthographic", "Orthographic", "O",
                    [](auto& s) -> auto& { return s.volumeView().camera.isOrthographic; });
    table.addSwitch("shading", "Shading", "",
                    [](auto& s) -> auto& { return s.volumeLayer().volumeProperty.lighting.isOn; });
    table.addSwitch("show-volume", "Show the volume", "", [](auto& s) -> auto& { return s.volumeLayer().showsVolume; });
    table.addSwitch("jitter", "Jitter", "", [](auto& s) -> auto& { return s.volumeLayer().volumeProperty.isJittered; });
    table.addSwitch("denoise", "Denoise", "",
                    [](auto& s) -> auto& { return s.volumeLayer().volumeProperty.cinematic.isDenoised; });
    table.addSwitch("slice-planes", "Slice planes in 3D", "P",
                    [](auto& s) -> auto& { return s.volumeView().showsSlicePlanes; });
}

}  // namespace

void addVolumeCommands(CommandTable& table) {
    addModeCommands(table);
    addCameraCommands(table);
    addVolumeViewCommands(table);
    table.into("", &Scene::has3d);
    table.addRun(
        "set-preset", "Preset", "", {{"preset", Parameter::Type::Text}}, [](Session& session, const Values& values) {
            const Preset* preset = findPreset(*session.presets, values.text(0));
            if (preset == nullptr)
                throw FileError(values.text(0), "there is no such preset", "List them with trivox-cli tf list.");
            session.document.apply("Preset", [&](Scene& s) { applyPreset(s.volumeLayer(), *preset); });
        });
    for (const VolumeNumber& number : volumeNumbers()) {
        const auto type = number.isWhole ? Parameter::Type::Whole : Parameter::Type::Number;
        table.addWith("set-" + number.id, number.label, {{"value", type, number.lowest, number.highest, number.unit}},
                      [&number](Scene& s, const Values& values) {
                          number.set(s.volumeLayer().volumeProperty, values.number(0));
                      });
    }
}

}  // namespace trivox
