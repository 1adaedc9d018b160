
#include "io/presets/library.h"
#include "io/presets/preset_file.h"
#include "scene/presentation/defaults.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"
#include "tests/support/sandbox.h"
#include "transfer/transfer_table.h"

namespace trivox::test {
namespace {

using Catch::Contains;

const TransferFunction kStepped({{0, {1, 0, 0}, 0}, {10, {0, 1, 0}, 0.5}, {10, {0, 0, 1}, 1}});

TEST_CASE("A transfer function is linear between points, constant past them, and steps at a repeated value") {
    CHECK(kStepped.at(-5) == TransferPoint{-5, {1, 0, 0}, 0});
    CHECK(kStepped.at(5) == TransferPoint{5, {0.5, 0.5, 0}, 0.25});
    CHECK(kStepped.at(9.999).opacityPerMm == Approx(0.5).margin(1e-3));
    CHECK(kStepped.at(10.001) == TransferPoint{10.001, {0, 0, 1}, 1});
}

TEST_CASE("Editing keeps points in order, and at least one") {
    TransferFunction function = kStepped;
    CHECK(function.replace(0, {20, Colour(1), 0.1}) == 2);
    CHECK(function.add({15, Colour(1), 0.2}) == 2);
    CHECK(std::ranges::is_sorted(function.points(), {}, &TransferPoint::value));
    for (int round = 0; round < 9; ++round) function.remove(0);
    CHECK(function.points().size() == 1);
}

TEST_CASE("Widening leaves the middle of the first rise in place") {
    const TransferFunction wider = kStepped.shiftedAndWidened(100, 3);
    CHECK(wider.points()[0].value == Approx(90));
    CHECK(wider.points()[1].value == Approx(120));
}

TEST_CASE("The table holds both sides of a step on the last point") {
    const TransferTable table(kStepped, -1000, 1000);
    CHECK(std::exp2(-table.entries[std::lround(table.entryOf(5))].extinctionPerMm) == Approx(0.75).margin(1e-3));
    CHECK(table.entries.front().extinctionPerMm == 0);
    CHECK(std::exp2(-0.01 * table.entries.back().extinctionPerMm) < 1e-6);
}

TEST_CASE("Presets survive saving and loading") {
    REQUIRE(builtInPresets().size() >= 12);
    const TemporaryFolder folder;
    for (Preset preset : builtInPresets()) {
        CHECK(findBuiltInPreset(preset.name)->id == preset.id);
        writePresetFile(folder / "saved.tf.json", preset);
        preset.id.clear();
        CHECK(readPresetFile(folder / "saved.tf.json") == preset);
    }
}

TEST_CASE("A version 1 transfer-function file opens whole") {
    const Preset preset = readPresetFile(TRIVOX_FIXTURES "/version-1.tf.json");
    CHECK(preset == Preset{.name = "Knöchel",
                           .description = "Every field of version 1",
                           .modality = "MR",
                           .scale = Preset::Scale::Relative,
                           .function = kStepped,
                           .opacityUnitMm = 0.5,
                           .lighting = {.isOn = false}});
}

TEST_CASE("The cinematic parts of a version 1 file open whole") {
    Preset expected{.name = "Stage",
                    .function = TransferFunction({{0, {1, 0, 0}, 0.5, Style::Lit, {0.1, 0.2, 0.3}}}),
                    .mode = RenderMode::Cinematic,
                    .rig = {{{10, 20, 3, {1, 0, 1}}}, 9, EnvironmentPreset::Dusk, 2, -30, 0.7, 0.4, 3}};
    expected.function.widgets = {{{1, 2, 3, 4}, {0, 1, 0}, 0.25, Style::Lit, false, {0.9, 0.5, 1}}};
    CHECK(readPresetFile(TRIVOX_FIXTURES "/version-1-cinematic.tf.json") == expected);
    CHECK(parsePreset(presetText(expected), "saved") == expected);
}

TEST_CASE("The optional parts of a version 1 file open whole, and are saved again") {
    Preset expected{.name = "Options",
                    .scale = Preset::Scale::Relative,
                    .percentiles = {2, 98},
                    .function = TransferFunction({{0, {1, 0, 0}, 0.5, Style::Wet}}),
                    .isOpacityPerVoxel = true,
                    .mode = RenderMode::Layers,
                    .lighting = {true, 0.1, 0.7, 0.3, 50, {{-30, 20, 1.5, {1, 1, 0}}}, 0.4, 0.5, 0.6, 0.25},
                    .density = 2,
                    .tint = {1, 0.5, 1},
                    .midaBlend = -0.5,
                    .isInverted = true,
                    .window = Window::between(0, 2),
                    .threshold = 0.5,
                    .band = Band{Window::between(1, 3), -1},
                    .isosurfaces = {{0.25, {0, 1, 0}, 0.5, Style::Metal}}};
    expected.function.widgets = {{{1, 2, 2, 4}, {0, 0, 1}, 0.25, Style::Clay, true}};
    expected.function.gradientOpacity = {{0, 0}, {3, 1}};
    expected.function.regions = {{Window::between(1, 2), Window::between(0, 4), {0, 1, 1}, 0.75, Style::Ink, true}};
    CHECK(readPresetFile(TRIVOX_FIXTURES "/version-1-options.tf.json") == expected);
    CHECK(parsePreset(presetText(expected), "") == expected);
}

TEST_CASE("Widgets add to the curve or take away from it, in order") {
    TransferFunction function({{0, {1, 0, 0}, 0.2}});
    function.widgets = {{{0, 10, 20, 40}, {0, 0, 1}, 0.4}, {{15, 16, 16, 17}, {}, 0, Style::Lit, true}};
    CHECK(function.at(30).opacityPerMm == Approx(1 - 0.8 * 0.8));
    CHECK(function.at(5).colour == Colour(0.5, 0, 0.5));
    CHECK(function.at(16).opacityPerMm == 0);
    CHECK(function.at(41) == TransferPoint{41, {1, 0, 0}, 0.2});
}

TEST_CASE("A relative preset gives the same look to the same anatomy in other units") {
    const auto layerTimes = [](double factor) {
        return sceneOfVolume(volumeOf(Geometry(uprightGrid({50, 40, 24}, {1, 1.25, 2})), VoxelType::Float32,
                                      [=](const PatientPoint& p) { return factor * (lopsidedBody(p) + 1000); }))
            .mainLayer();
    };
    Layer first = layerTimes(1);
    chooseMode(first, RenderMode::Layers);
    first.volumeProperty.isosurfaces = {{500}};
    first.volumeProperty.function = TransferFunction({{1200, Colour(1), 0}});
    first.volumeProperty.function.gradientOpacity = {{100, 1}};
    first.volumeProperty.lighting.occlusion = 0.5;
    Layer second = layerTimes(7);
    applyPreset(second, parsePreset(presetText(presetOf(first, "Mine", Preset::Scale::Relative)), ""));
    CHECK(second.volumeProperty.mode == RenderMode::Layers);
    CHECK(second.volumeProperty.lighting == first.volumeProperty.lighting);
    CHECK(second.volumeProperty.isosurfaces[0].value == Approx(3500).epsilon(1e-3));
    CHECK(second.volumeProperty.function.points()[0].value == Approx(8400).epsilon(1e-3));
    CHECK(second.volumeProperty.function.gradientOpacity[0].gradient == Approx(700).epsilon(1e-3));
}

TEST_CASE("A user's presets stay in their folder, replace nothing, and outlive a damaged neighbour") {
    const TemporaryFolder folder;
    CHECK(saveUserPreset(folder / "presets", {.name = "../../My Bone!"}) == "my-bone");
    CHECK(saveUserPreset(folder / "presets", {.name = "my bone"}) == "my-bone-2");
    CHECK(saveUserPreset(folder / "presets", {.name = "CT bone"}) == "ct-bone-2");
    folder.write("presets/cut.tf.json", "{");
    removeUserPreset(folder / "presets", "ct-bone-2");
    const UserPresets own = UserPresets::in(folder / "presets");
    REQUIRE(own.presets.size() == 2);
    CHECK(own.presets[0].name == "../../My Bone!");
    CHECK(own.faults.size() == 1);
}

TEST_CASE("A faulty transfer-function file is refused with the place and the cause") {
    const std::string head = R"({"format": "trivox-tf", "version": 1, "points": )";
    const auto [text, cause] = GENERATE_COPY(table<std::string, std::string>(
        {{"", "empty"},
         {"{\n  \"format\" 1}", "line 2"},
         {"[1]", "does not say"},
         {R"({"format": "trivox-tf", "version": 2})", "Update Trivox"},
         {head + "[]}", "at least one point"},
         {head + R"([{"value": 1, "color": [1, 1, 1]}]})", "points[0] has no \"opacity\""},
         {head + R"([{"value": 1, "color": [255, 0, 0], "opacity": 1}]})", "points[0].color[0] is 255"},
         {head + R"([{"value": 1e999}]})", "too large"},
         {std::string(100'000, '['), "nest deeper"}}));
    CHECK_THAT(errorOf([&text = text] { parsePreset(text, "mine.tf.json"); }),
               Contains("mine.tf.json") && Contains(cause));
}

}  // namespace
}  // namespace trivox::test
