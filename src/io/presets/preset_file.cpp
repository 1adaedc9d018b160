#include "io/presets/preset_file.h"

#include <fmt/core.h>

#include "core/embedded.h"
#include "core/files.h"
#include "core/text.h"
#include "io/json_document.h"

namespace trivox {
namespace {

constexpr std::string_view kFormat = "trivox-tf";
constexpr int kVersion = 1;
constexpr std::size_t kMaxFileBytes = 16 << 20;

std::string stemOf(const Path& file) {
    const std::string name = file.filename().string();
    return name.substr(0, name.find('.'));
}

}  // namespace

Preset parsePreset(std::string_view text, const Path& file) {
    const JsonDocument document(text, file, kFormat, kVersion);
    const JsonNode root = document.root();
    const auto textOr = [&](const char* key, const std::string& otherwise) {
        return printable(root.has(key) ? root[key].text() : otherwise);
    };

    Preset preset;
    preset.name = textOr("name", stemOf(file));
    preset.description = textOr("description", "");
    preset.modality = textOr("modality", "");
    if (root.has("scale")) preset.scale = static_cast<Preset::Scale>(root["scale"].choice({"absolute", "relative"}));
    if (root.has("opacity_unit_mm")) preset.opacityUnitMm = root["opacity_unit_mm"].number(1e-12, 1e9);
    if (root.has("shade")) preset.isShaded = root["shade"].flag();

    std::vector<TransferPoint> points;
    for (const JsonNode& point : root["points"].items()) {
        points.push_back({point["value"].number(), point["color"].triple(0, 1), point["opacity"].number(0, 1)});
    }
    if (points.empty()) root["points"].fail("must hold at least one point");
    preset.function = TransferFunction(std::move(points));
    return preset;
}

std::string presetText(const Preset& preset) {
    Json root{{"format", kFormat}, {"version", kVersion}, {"name", preset.name}};
    if (!preset.description.empty()) root["description"] = preset.description;
    if (!preset.modality.empty()) root["modality"] = preset.modality;
    if (preset.scale == Preset::Scale::Relative) root["scale"] = "relative";
    if (preset.opacityUnitMm != 1) root["opacity_unit_mm"] = preset.opacityUnitMm;
    root["shade"] = preset.isShaded;
    for (const TransferPoint& point : preset.function.points()) {
        root["points"].push_back({{"value", point.value},
                                  {"color", {point.colour.r, point.colour.g, point.colour.b}},
                                  {"opacity", point.opacityPerMm}});
    }
    return jsonText(root);
}

Preset readPresetFile(const Path& path) {
    return parsePreset(readWholeFile(path, kMaxFileBytes), path);
}

void writePresetFile(const Path& path, const Preset& preset) {
    writeWholeFile(path, presetText(preset));
}

const std::vector<Preset>& builtInPresets() {
    static const std::vector<Preset> presets = [] {
        std::vector<Preset> parsed;
        for (const EmbeddedFile& file : embeddedFilesIn("tf_presets/")) {
            parsed.push_back(parsePreset(file.content, file.name));
            parsed.back().id = stemOf(file.name);
        }
        std::ranges::sort(parsed, {}, &Preset::id);
        return parsed;
    }();
    return presets;
}

const Preset* findBuiltInPreset(std::string_view idOrName) {
    const std::string wanted = lowerCase(idOrName);
    for (const Preset& preset : builtInPresets()) {
        if (preset.id == wanted || lowerCase(preset.name) == wanted) return &preset;
    }
    return nullptr;
}

}  // namespace trivox
