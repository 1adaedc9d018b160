#include "io/presets/exchange.h"

#include "io/presets/library.h"
#include "io/presets/preset_file.h"
#include "tests/runner/catch.h"
#include "tests/runner/runner.h"
#include "tests/support/sandbox.h"

namespace trivox::test {
namespace {

using Catch::Contains;

ImportedPreset only(const std::string& text, const Path& name = "mine") {
    return choosePreset(parseAnyPresets(text, name), "", name);
}

void checkAt(const Preset& preset, double value, const Colour& colour, double opacity, double tolerance = 0.003) {
    const TransferPoint point = preset.function.at(value);
    CAPTURE(preset.name, value, point.colour.r, point.colour.g, point.colour.b);
    CHECK(glm::length(point.colour - colour) < tolerance * 1.5);
    CHECK(point.opacityPerMm == Approx(opacity).margin(tolerance));
}

TEST_CASE("A .vp file has diffuse before ambient, keeps defaults for empty lines, and steps where x does not rise") {
    const ImportedPreset entry =
        only("0\r\n1\r\n0.6\r\n0.1\r\n\r\n40\r\n8 0 0 100 0.5 90 1 200 1\r\n4 0 0 50 1\r\n8 0 1 0 0 200 0 0 1\r\n");
    CHECK(entry.preset.lighting == Lighting{true, 0.1, 0.6, 0.2, 40});
    checkAt(entry.preset, 95, {0.525, 0, 0.475}, 0.475);
    checkAt(entry.preset, 100.01, {0.5, 0, 0.5}, 1);
    CHECK(entry.preset.function.gradientFactorAt(25) == 0.5);
    CHECK_THAT(entry.notes.back(), Contains("Nearest"));
}

TEST_CASE("A .vp.json file is sorted, and keeps its midpoints, its steps and its unit distance") {
    const Preset preset = only(R"({"volumeProperties": [{"components": [{"scalarOpacityUnitDistance": 2, "unknown": 1,
        "disableGradientOpacity": true, "gradientOpacity": {"points": [{"x": 0, "y": 0}]}, "lighting": {"ambient": 0.4},
        "scalarOpacity": {"points": [{"x": 100, "y": 0.8}, {"x": 0, "y": 0, "midpoint": 0.2}]},
        "rgbTransferFunction": {"points": [{"x": 0, "color": [1, 0, 0], "sharpness": 1}, {"x": 100, "color": [0, 1, 0]}]}}]}]})")
                              .preset;
    checkAt(preset, 20, {1, 0, 0}, 1 - std::sqrt(0.6));
    checkAt(preset, 60, {0, 1, 0}, 1 - std::sqrt(0.4));
    CHECK(preset.lighting.ambient == 0.4);
    CHECK((preset.function.gradientOpacity.empty() && preset.function.regions.empty()));
}

TEST_CASE("ParaView's colours blend in their own space, and are stretched over the window") {
    // The middle grey of Lab, green between blue and red, and the middle of Moreland's cool-to-warm map.
    const auto [space, ends, middle] = GENERATE(table<std::string, std::string, Colour>(
        {{"RGB", "0,0,0, 1, 1,1,1", Colour(0.5)},
         {"Lab", "0,0,0, 1, 1,1,1", Colour(0.4663)},
         {"HSV", "0,0,1, 1, 1,0,0", {0, 1, 0}},
         {"Step", "0,0,1, 1, 1,0,0", {1, 0, 0}},
         {"Diverging", "0.23,0.299,0.754, 1, 0.706,0.016,0.15", Colour(0.865)}}));
    const Preset preset =
        only(R"([{"Name": "a,]", "ColorSpace": ")" + space + R"(", "RGBPoints": [-1, )" + ends + "]},\n]").preset;
    CHECK((preset.scale == Preset::Scale::Window && preset.name == "a,]" && preset.isOpacityPerVoxel));
    checkAt(preset, 0.5, middle, 0.25);
}

TEST_CASE("Horos presets read alike from XML and binary property lists, with squared opacities") {
    // Both files were written by Python's plistlib.
    const std::string name = GENERATE("horos-3d.plist", "horos-3d-binary.plist");
    const Preset preset = readAnyPresets(TRIVOX_FIXTURES "/" + name)[0].preset;
    CHECK((preset.name == "Knöchel 𝄞" && !preset.lighting.isOn));
    checkAt(preset, 0, {1, 0, 0}, 0.25);
    checkAt(preset, 150, {0.5, 0.25, 0.5}, 0.625);
}

TEST_CASE("A Horos table of 256 colours spans the window") {
    std::string text = "<plist><dict>";
    for (const std::string& key : std::vector<std::string>{"Red", "Green", "Blue"}) {
        text += "<key>" + key + "</key><array>";
        for (int index = 0; index < 256; ++index)
            text += "<integer>" + std::to_string(key == "Red" ? index : 51) + "</integer>";
        text += "</array>";
    }
    const Preset preset = only(text + "</dict></plist>").preset;
    CHECK(preset.scale == Preset::Scale::Window);
    checkAt(preset, 0.4, {0.4, 0.2, 0.2}, 0.1);
}

TEST_CASE("A damaged binary property list is refused or read, whichever byte is wrong") {
    const std::string whole = contentOf(TRIVOX_FIXTURES "/horos-3d-binary.plist");
    std::size_t refused = 0;
    for (std::size_t index = 0; index < whole.size(); ++index) {
        for (const char byte : {'\0', '\xAF', '\xFF'}) {
            std::string damaged = whole;
            damaged[index] = byte;
            refused += errorOf([&] { only(damaged); }).empty() ? 0 : 1;
        }
        CHECK_THAT(errorOf([&] { only(whole.substr(0, index)); }), Contains("mine"));
    }
    CHECK(refused > whole.size());
}

TEST_CASE("A malformed preset of another program is refused with the place and the cause") {
    const std::string vp = "1\n1\n\n\n\n\n";
    const auto [text, cause] = GENERATE_COPY(table<std::string, std::string>(
        {{"1\n1\n0.5", "ends in line 3"},
         {vp + "6 0 0 1 1\n\n\n", "line 7 (scalarOpacity) announces 6 numbers, but holds 4"},
         {vp + "\n\n4 0 1 x 1", "line 9 (colorTransfer) has 'x'"},
         {vp + "\n\n4 0 255 0 0", "outside 0 to 1 in point 1"},
         {"<MRML>\n<VolumeProperty name=\"a\" scalarOpacity=\"3 0 0 0\"/></MRML>",
          "scalarOpacity of the VolumeProperty at line 2"},
         {"<MRML>\n\n<a></MRML>", "not valid XML at line 3"},
         {"<html/>", "holds no transfer function"},
         {R"({"EchoTime": 3})", "holds no transfer function"},
         {R"([{"RGBPoints": [0, 0, 0]}])", "[0].RGBPoints must hold groups of 4"},
         {R"([{"IndexedColors": [0, 0, 0]}])", "categories"},
         {R"([{"RGBPoints": [0, 0, 0, 0]}, {"RGBPoints": [0, 0, 0, 0]}])", "2 presets"},
         {"[INT]\nnumnodes=1\nnodeintensity0=0\nnodergba0=1|2|3", "line 4: nodergba0 must be R|G|B|A"},
         {"[INT]\nnumnodes=2\nnodeintensity0=0\nnodergba0=1|2|3|4", "no line nodeintensity1="},
         {"<plist><dict><key>ww</key>\n<real>wide</real></dict></plist>", "<real> at line 2"}}));
    CHECK_THAT(errorOf([&text = text] { only(text); }), Contains("mine") && Contains(cause));
}

TEST_CASE("A function comes back from a .vp file, with its widgets and density worked in") {
    Preset preset = *findBuiltInPreset("ct-angio");
    preset.function.widgets = {{{-100, 0, 50, 50}, {0, 1, 0}, 0.3}};
    preset.function.regions = {{}};
    preset.density = 2;
    preset.lighting.ambient = 0.35;
    const TemporaryFolder folder;
    CHECK_THAT(exportPreset(folder / "out.vp", preset).at(0), Contains("2D regions"));
    const Preset back = readAnyPresets(folder / "out.vp")[0].preset;
    CHECK(back.lighting == preset.lighting);
    for (int value = -199; value < 900; value += 7) {
        const TransferPoint point = preset.function.at(value);
        checkAt(back, value, point.colour, 1 - std::pow(1 - point.opacityPerMm, 2));
    }
    CHECK_THAT(errorOf([&] { exportPreset(folder / "mr.vp", *findBuiltInPreset("mr-brain")); }), Contains("absolute"));
}

TEST_CASE("Every continuous preset of the real collections imports, with the values that its file states") {
    const auto folder = realData("", "TRIVOX_TEST_PRESETS");
    if (!folder) return;
    std::map<std::string, Preset> presets;
    std::size_t refused = 0;
    for (const auto& file : std::filesystem::recursive_directory_iterator(*folder)) {
        if (!isPresetFileName(file.path())) continue;
        for (const ImportedPreset& entry : readAnyPresets(file.path())) {
            refused += entry.refusal.empty() ? 0 : 1;
            if (entry.refusal.empty())
                presets[stemOf(file.path()) + "/" + entry.preset.name] = parsePreset(presetText(entry.preset), "");
        }
    }
    CHECK(refused == 67);
    CHECK(presets.size() >= 200);
    for (const char* name : {"presets/CT-AAA", "MedicalColorPresets/CT-AAA"})
        checkAt(presets.at(name), 166.222, {0.882, 0.604, 0.29}, 0.686);
    checkAt(presets.at("VolumeProperty/VolumeProperty"), 103, {0.333, 0.667, 1}, 1);
    CHECK(presets.at("VolumeProperty/VolumeProperty").lighting == Lighting{true, 0.44, 0.42, 0.46, 39});
    checkAt(presets.at("FluoroRenderingPreset_01/FluoroRenderingPreset_01"), 1500, Colour(0), 0.03);
    checkAt(presets.at("US-VrPresets/US-Red-Tinge"), 641, Colour(1), 1);
    checkAt(presets.at("CT_Bones/CT_Bones"), 180 + 420 * 128 / 255.0, Colour(113, 109, 101) / 255.0, 100 / 255.0);
    checkAt(presets.at("Viridis/Viridis"), 64 / 255.0, Colour(49, 104, 142) / 255.0, 56 / 255.0);
    checkAt(presets.at("ColorMaps/Cool to Warm"), 0.5, Colour(0.865), 0.25);
    checkAt(presets.at("with-opacity-Points/Blue Orange (divergent)"), -30.34, {0.086, 0.004, 0.298}, 1);
}

}  // namespace
}  // namespace trivox::test
