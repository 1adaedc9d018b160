#include "interaction/edits/async_edits.h"
#include "interaction/edits/clip_edits.h"
#include "interaction/edits/property_edits.h"
#include "scene/layout/positions.h"
#include "scene/model/cutting.h"
#include "scene/model/series.h"
#include "scene/presentation/defaults.h"
#include "session/commands/command_table.h"
#include "session/session.h"

namespace trivox {
namespace {

void addCutCommands(CommandTable& table) {
    table.into("Clip#cut", &Scene::has3d);
    table.addTools();
    table.addRun(
        "remove-table", "Remove the CT table", "Shift+Y", {},
        [](Session& session, const Values&) { session.interactor.runAsync(tableEdit(session.scene())); },
        [](const Scene& s) { return looksLikeCt(*s.volumeLayer().displaySet, *s.volumeLayer().volume); });
    table.add(
        "hide-table", "Hide the CT table in this view", "",
        [](Scene& s) { s.volumeLayer().hidesTable = !s.volumeLayer().hidesTable; },
        [](const Scene& s) { return s.volumeLayer().hidesTable; },
        [](const Scene& s) { return looksLikeCt(*s.volumeLayer().displaySet, *s.volumeLayer().volume); });
    table.add(
        "restore-cuts", "Bring back all that was cut", "",
        [](Scene& s) {
            for (const Layer& cut : std::vector(s.viewport(s.volumeInUse()).layers)) restoreAll(s, cut.displaySet);
        },
        {}, [](const Scene& s) { return s.volumeLayer().removed != nullptr; });
}

}  // namespace

void addClipCommands(CommandTable& table) {
    addCutCommands(table);
    table.into("Clip#crop", &Scene::has3d);
    table.addSwitch("crop", "Crop box", "B", [](auto& s) -> auto& { return s.volumeLayer().clipping.isCropped; });
    table.add("reset-crop", "Reset crop box", "", [](Scene& s) { s.volumeLayer().clipping.cropBox = {}; });
    table.addWith("crop-box", "Crop box",
                  {{"centre", Parameter::Type::Point, -1e12, 1e12, "mm"},
                   {"size", Parameter::Type::Point, 1e-9, 1e12, "mm"},
                   {"turn", Parameter::Type::Point, -360, 360, "degrees"}},
                  [](Scene& s, const Values& values) {
                      Layer& layer = s.volumeLayer();
                      layer.clipping.isCropped = true;
                      layer.clipping.cropBox =
                          CropBox::of(layer.grid(), values.point(0), values.point(1).vec(), values.point(2).vec());
                  });

    table.into("Clip#planes", &Scene::has3d);
    table.addWith("place-clip-plane", "Place clip plane",
                  {{"plane", Parameter::Type::Whole, 1, kMaxClipPlanes},
                   {"point", Parameter::Type::Point, -1e12, 1e12, "mm"},
                   {"normal", Parameter::Type::Point, -1e12, 1e12}},
                  [](Scene& s, const Values& values) {
                      std::vector<ClipPlane>& planes = s.volumeLayer().clipping.planes;
                      if (glm::length(values.point(2).vec()) < 1e-12)
                          throw FileError("The plane", "its normal is zero",
                                          "Give the direction of the side that stays.");
                      const auto index = std::min(static_cast<std::size_t>(values.number(0)) - 1, planes.size());
                      planes.resize(std::max(planes.size(), index + 1));
                      planes[index] = {{values.point(1), glm::normalize(values.point(2).vec())}, true, std::nullopt};
                  });
    table.add("add-clip-plane", "Add clip plane", "K", addClipPlane, {},
              [](const Scene& s) { return s.volumeLayer().clipping.planes.size() < kMaxClipPlanes; });
    table.add("wedge", "Cut out a wedge", "", toggleWedge,
              [](const Scene& s) { return s.volumeLayer().clipping.isWedge; });
    table.addSwitch("cut-faces", "Show cut faces as slices", "",
                    [](auto& s) -> auto& { return s.volumeLayer().clipping.showsCutFaces; });
    table.into("Clip#lens", &Scene::has3d);
    table.add(
        "lens", "Magic lens", "G",
        [](Scene& s) {
            Layer& layer = s.volumeLayer();
            switchLens(layer,
                       sharesCrosshair(s, s.volumeInUse()) ? crosshairOf(s, s.volumeInUse()) : layer.grid().centre(),
                       !layer.lens.isOn);
        },
        [](const Scene& s) { return s.volumeLayer().lens.isOn; });
    table.add(
        "lens-to-crosshair", "Move the lens to the crosshair", "",
        [](Scene& s) { s.volumeLayer().lens.centre = crosshairOf(s, s.volumeInUse()); }, {},
        [](const Scene& s) { return s.volumeLayer().lens.isOn && sharesCrosshair(s, s.volumeInUse()); });
    table.add(
        "swap-lens", "Swap the renderings inside and outside the lens", "",
        [](Scene& s) { swapWithLens(s.volumeLayer()); }, {},
        [](const Scene& s) { return s.volumeLayer().lens.isOn && s.volumeLayer().lens.presentation; });
    table.into("Clip#all", &Scene::has3d);
    table.addSwitch("clip-handles", "Show handles", "H", [](auto& s) -> auto& { return s.display.showsClipHandles; });
    table.add(
        "clear-clipping", "Remove all clipping", "", [](Scene& s) { s.volumeLayer().clipping = {}; }, {},
        [](const Scene& s) { return s.volumeLayer().clipping != Clipping{}; });
}

}  // namespace trivox
