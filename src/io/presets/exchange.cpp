#include "io/presets/exchange.h"

#include <fmt/core.h>

#include <pugixml.hpp>

#include "core/files.h"
#include "core/text.h"
#include "io/json_document.h"
#include "io/presets/preset_file.h"
#include "io/presets/programs.h"

namespace trivox {
namespace {

constexpr const char* kChooseAnother = "Choose a preset of Trivox, 3D Slicer, ParaView, VolView, MRIcroGL or Horos.";

std::vector<ImportedPreset> parseXml(std::string_view text, const Path& file) {
    pugi::xml_document document;
    if (const pugi::xml_parse_result result = document.load_buffer(text.data(), text.size()); !result) {
        throw FileError(
            file,
            fmt::format("not valid XML at {}: {}", placeOfByte(text, result.offset), lowerCase(result.description())),
            kCorrectIt);
    }
    const pugi::xml_node root = document.document_element();
    if (root.name() != std::string_view("plist")) return parseSlicerXml(document, text, file);
    return {parseHoros({jsonOfXmlPlist(root, text, file), file, ""})};
}

std::vector<ImportedPreset> parseJson(std::string_view text, const Path& file) {
    const Json json = parseForeignJson(text, file);
    const JsonNode root(json, file, "");
    if (root.has("format") || root.has("points")) return {{parsePreset(text, file)}};
    if (root.has("volumeProperties")) return parseSlicerJson(root);
    if (root.isList() || root.has("RGBPoints") || root.has("IndexedColors")) return parseParaView(root);
    return {};
}

std::vector<ImportedPreset> parseByContent(std::string_view bytes, const Path& file) {
    if (bytes.starts_with("bplist")) return {parseHoros({jsonOfBinaryPlist(bytes, file), file, ""})};
    refuseUtf16(bytes, file);
    const std::string_view text = withoutByteOrderMark(bytes);
    const std::string start = lowerCase(trimmed(text).substr(0, 4));
    if (start.empty()) throw FileError(file, "the file is empty", kCopyAgain);
    if (start[0] == '<') return parseXml(text, file);
    if (start == "[flt" || start == "[int" || start == "[byt" || start == "[rgb" || extensionOf(file) == ".clut")
        return {parseMricrogl(text, file)};
    if (start[0] == '0' || start[0] == '1' || extensionOf(file) == ".vp") return {parseSlicerVp(text, file)};
    return parseJson(bytes, file);
}

}  // namespace

bool isPresetFileName(const Path& path) {
    const std::string ending = extensionOf(path);
    return std::ranges::count(std::array{".json", ".vp", ".xml", ".mrml", ".clut", ".plist"}, ending) > 0 &&
           extensionOf(path.stem()) != ".phantom";
}

std::vector<ImportedPreset> parseAnyPresets(std::string_view bytes, const Path& file) {
    std::vector<ImportedPreset> entries = parseByContent(bytes, file);
    if (entries.empty()) throw FileError(file, "it holds no transfer function", kChooseAnother);
    if (std::ranges::count(entries, "", &ImportedPreset::refusal) == 0)
        throw FileError(file, entries[0].refusal, kChooseAnother);
    for (std::size_t index = 0; index < entries.size(); ++index) {
        if (entries[index].preset.function.points().size() > kMaxPresetPoints)
            throw FileError(file, "a function has more than 65,536 points", kChooseAnother);
        std::string& name = entries[index].preset.name;
        if (trimmed(name).empty())
            name = entries.size() == 1 ? stemOf(file) : fmt::format("{} {}", stemOf(file), index + 1);
        name = printable(name);
    }
    return entries;
}

std::vector<ImportedPreset> readAnyPresets(const Path& path) {
    return parseAnyPresets(readWholeFile(path, kMaxPresetFileBytes), path);
}

const ImportedPreset& choosePreset(const std::vector<ImportedPreset>& entries, const std::string& name,
                                   const Path& file) {
    constexpr const char* kListThem = "List them with trivox-cli tf list FILE, and name one.";
    if (name.empty() && entries.size() > 1)
        throw FileError(file, "it holds " + counted(entries.size(), "preset"), kListThem);
    auto found =
        std::ranges::find_if(entries, [&](const auto& entry) { return name.empty() || entry.preset.name == name; });
    if (found == entries.end())
        found =
            std::ranges::find(entries, lowerCase(name), [](const auto& entry) { return lowerCase(entry.preset.name); });
    if (found == entries.end())
        throw FileError(file, fmt::format("it holds no preset named '{}'", printable(name)), kListThem);
    if (!found->refusal.empty()) throw FileError(file, found->refusal, "Choose another one.");
    return *found;
}

std::vector<std::string> exportPreset(const Path& path, const Preset& preset) {
    std::vector<std::string> notes;
    const bool isSlicer = extensionOf(path) == ".vp";
    if (isSlicer && preset.scale != Preset::Scale::Absolute) {
        throw FileError(path, "3D Slicer needs absolute values, and this preset's follow the volume",
                        "Apply it to a volume in the window, and export it from there.");
    }
    writeWholeFile(path, isSlicer ? slicerVpText(preset, notes) : presetText(preset));
    return notes;
}

}  // namespace trivox
