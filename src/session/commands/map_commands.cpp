
#include "scene/layout/viewports.h"
#include "session/commands/command_table.h"
#include "session/opening.h"
#include "workflows/maps.h"

namespace trivox {
namespace {

/// Of the frame on show; from the first, of the second.
MapRecipe recipeFor(const Scene& scene, MapRecipe::Kind kind) {
    return {kind, std::max(scene.activeLayer().frame, 1)};
}

void showMap(Session& session, const MapRecipe& recipe) {
    DisplaySetPtr map = mapOf(session.scene().activeLayer().displaySet, recipe, session.volumeStore());
    const std::vector<DisplaySetPtr>& listed = session.catalogue->displaySets;
    if (const auto known = std::ranges::find(listed, map->uid, &DisplaySet::uid); known != listed.end()) {
        map = *known;
    } else {
        addToList(session, {{map}, {}});
    }
    openSeries(session, map, spareCellOf(session.scene()));
}

}  // namespace

void addMapCommands(CommandTable& table) {
    table.into("Layers/Calculate a map#maps",
               [](const Scene& s) { return s.activeLayer().displaySet->frameCount > 1; });
    for (std::size_t index = 0; index < MapRecipe::kKindNames.size(); ++index) {
        const auto kind = static_cast<MapRecipe::Kind>(index);
        table.addRun("map-" + std::string(MapRecipe::kKindNames[index]),
                     kind == MapRecipe::Kind::HighB ? "Calculated b 1400" : MapRecipe::kKindLabels[index], "", {},
                     [=](Session& session, const Values&) { showMap(session, recipeFor(session.scene(), kind)); });
    }
    table.addRun("map-corrected-subtraction", "Subtraction, corrected for motion", "", {},
                 [](Session& session, const Values&) {
                     MapRecipe recipe = recipeFor(session.scene(), MapRecipe::Kind::Subtraction);
                     recipe.correctsMotion = true;
                     showMap(session, recipe);
                 });
    table.addRun("map-at-b", "Calculated high b", "",
                 {{"b", Parameter::Type::Number, 0, MapRecipe::kMostBValue, "s/mm²"}},
                 [](Session& session, const Values& values) {
                     showMap(session, {.kind = MapRecipe::Kind::HighB, .bValue = std::round(values.number(0))});
                 });
}

}  // namespace trivox
