#include <fmt/core.h>

#include "io/presets/curves.h"
#include "io/presets/preset_file.h"
#include "io/presets/programs.h"

namespace trivox {
namespace {

enum class Groups { Colour, Opacity, ShapedOpacity };

PresetCurve curveIn(const JsonNode& map, const char* key, Groups groups) {
    const std::size_t size = groups == Groups::Opacity ? 2 : 4;
    const std::vector<JsonNode> numbers = map.itemsOf(key, size * kMaxPresetPoints);
    if (numbers.empty() || numbers.size() % size != 0)
        map[key].fail(fmt::format("must hold groups of {} numbers", size));
    PresetCurve curve;
    for (std::size_t at = 0; at < numbers.size(); at += size) {
        const auto share = [&](std::size_t offset) {
            return std::clamp(numbers[at + offset].number(-0.001, 1.001), 0.0, 1.0);
        };
        CurveNode node{numbers[at].number(), Vec3(share(1))};
        if (groups == Groups::Colour) node.y = {share(1), share(2), share(3)};
        if (groups == Groups::ShapedOpacity) node = {node.x, node.y, share(2), share(3)};
        curve.push_back(node);
    }
    std::ranges::stable_sort(curve, {}, &CurveNode::x);
    return curve;
}

PresetCurve coloursIn(const JsonNode& map, std::vector<std::string>& notes) {
    enum Space { Rgb, Hsv, Wrapped, Lab, Diverging, Cielab, Step };
    constexpr std::array<std::string_view, 7> kNames{"rgb", "hsv", "wrapped", "lab", "diverging", "cielab", "step"};
    Space space = map.choiceOr("ColorSpace", kNames, Rgb);
    PresetCurve colours = curveIn(map, "RGBPoints", Groups::Colour);
    if (space == Step) {
        // Each stretch has the colour of its upper end.
        for (CurveNode& node : colours) node = {node.x, node.y, 0, 1};
        space = Rgb;
    } else if (space == Cielab) {
        notes.emplace_back("Its colours blend straight through Lab, and not along the CIEDE2000 path.");
        space = Lab;
    }
    return straightened(colours, static_cast<ColourSpace>(space));
}

ImportedPreset importOf(const JsonNode& map) {
    ImportedPreset entry{{.name = map.has("Name") ? map["Name"].text() : "",
                          .description = "From ParaView or VolView",
                          .isOpacityPerVoxel = true}};
    if (map.has("IndexedColors") && !map.has("RGBPoints")) {
        entry.refusal = "it is a list of colours for categories, and no function of values";
        return entry;
    }
    PresetCurve colours = coloursIn(map, entry.notes);
    PresetCurve opacities = rampUnder(colours);
    const bool hasOpacity = map.has("Points") || map.has("OpacityPoints");
    if (hasOpacity) {
        opacities = straightened(map.has("Points") ? curveIn(map, "Points", Groups::ShapedOpacity)
                                                   : curveIn(map, "OpacityPoints", Groups::Opacity));
    } else {
        entry.notes.emplace_back(kNoteOnRamp);
    }
    // The format does not always say. A map that was exported with its opacity has the values of its data.
    const bool looksAbsolute = hasOpacity && (colours.front().x < -1 || colours.back().x > 1);
    if (map.has("AbsoluteRange") ? map["AbsoluteRange"].flag() : looksAbsolute) {
        if (!map.has("AbsoluteRange"))
            entry.notes.emplace_back("Its values reach past ±1, so they are taken as the volume's own.");
    } else {
        entry.preset.scale = Preset::Scale::Window;
        entry.notes.emplace_back(kNoteOnWindow);
        colours = stretched(colours, {});
        opacities = stretched(opacities, {});
    }
    entry.preset.function = functionOf(colours, opacities);
    return entry;
}

}  // namespace

std::vector<ImportedPreset> parseParaView(const JsonNode& root) {
    std::vector<ImportedPreset> entries;
    for (const JsonNode& map : root.isList() ? root.items() : std::vector{root}) entries.push_back(importOf(map));
    return entries;
}

}  // namespace trivox
