#include <catch2/catch.hpp>

#include "io/presets/preset_file.h"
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
    CHECK(preset ==
          Preset{"", "Knöchel", "Every field of version 1", "MR", Preset::Scale::Relative, false, kStepped, 0.5});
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
