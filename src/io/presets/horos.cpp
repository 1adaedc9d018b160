#include "io/presets/curves.h"
#include "io/presets/preset_file.h"
#include "io/presets/programs.h"

namespace trivox {
namespace {

TransferFunction functionOfCurves(const JsonNode& curves, const JsonNode& colours) {
    const std::vector<JsonNode> curveList = curves.items();
    const std::vector<JsonNode> colourList = colours.items();
    if (curveList.size() != colourList.size()) colours.fail("must hold one list for each curve");
    std::vector<TransferPoint> points;
    for (std::size_t curve = 0; curve < curveList.size(); ++curve) {
        const std::vector<JsonNode> places = curveList[curve].items();
        const std::vector<JsonNode> paints = colourList[curve].items();
        if (places.size() != paints.size()) colourList[curve].fail("must hold one colour for each point of its curve");
        for (std::size_t index = 0; index < places.size(); ++index) {
            const auto share = [](const JsonNode& node) { return std::clamp(node.number(-0.01, 1.01), 0.0, 1.0); };
            const JsonNode& paint = paints[index];
            points.push_back({places[index]["x"].number(),
                              {share(paint["red"]), share(paint["green"]), share(paint["blue"])},
                              std::pow(share(places[index]["y"]), 2)});
        }
    }
    if (points.empty()) curves.fail("must hold a point");
    return TransferFunction(std::move(points));
}

TransferFunction functionOfTable(const JsonNode& root) {
    PresetCurve colours(256);
    int channel = 0;
    for (const char* key : {"Red", "Green", "Blue"}) {
        const std::vector<JsonNode> bytes = root[key].items();
        if (bytes.size() != colours.size()) root[key].fail("must hold 256 numbers");
        for (std::size_t index = 0; index < bytes.size(); ++index) {
            colours[index].x = static_cast<double>(index) / 255;
            colours[index].y[channel] = bytes[index].number(0, 255) / 255;
        }
        ++channel;
    }
    return functionOf(colours, rampUnder(colours));
}

}  // namespace

ImportedPreset parseHoros(const JsonNode& root) {
    const auto isSet = [&](const char* key) { return root.numberOr(key, 0) != 0; };
    ImportedPreset entry{
        {.name = root.has("name") ? root["name"].text() : "", .description = "From Horos", .isOpacityPerVoxel = true}};
    Preset& preset = entry.preset;
    if (root.has("useShading")) preset.lighting.isOn = isSet("useShading");
    if (root.has("curves")) {
        preset.function = functionOfCurves(root["curves"], root["colors"]);
    } else if (root.has("Red")) {
        preset.function = functionOfTable(root);
        preset.scale = Preset::Scale::Window;
        entry.notes = {kNoteOnRamp, kNoteOnWindow};
    } else if (isSet("advancedCLUT")) {
        preset.function = functionOfCurves(root["16bitClutCurves"], root["16bitClutColors"]);
    } else if (root.has("ww")) {
        const Window window{root["ww"].number(1e-9), root["wl"].number()};
        preset.function = TransferFunction().remapped(window.width, window.low());
        entry.notes.emplace_back(
            "It only names its colour and opacity tables, so a grey ramp over its window stands in.");
    } else {
        entry.refusal = "this property list is neither a colour table nor a 3D preset";
    }
    if (root.has("shading") || root.has("convolutionFilters"))
        entry.notes.emplace_back("Its named shading and filters are not carried over.");
    return entry;
}

}  // namespace trivox
