#pragma once

#include "io/json_document.h"
#include "io/presets/exchange.h"

namespace pugi {
class xml_node;
}

namespace trivox {

// Each other program's formats. The readers throw FileError.

inline constexpr const char* kNoteOnRamp = "No opacity is given, so it rises over the upper two thirds of the colours.";
inline constexpr const char* kNoteOnWindow = "No absolute values are given, so the colours span the slices' window.";

ImportedPreset parseSlicerVp(std::string_view text, const Path& file);
std::vector<ImportedPreset> parseSlicerXml(const pugi::xml_node& root, std::string_view text, const Path& file);
std::vector<ImportedPreset> parseSlicerJson(const JsonNode& root);
/// Adds to `notes` what the format cannot hold. The preset must be absolute.
std::string slicerVpText(const Preset& preset, std::vector<std::string>& notes);

/// Also VolView's.
std::vector<ImportedPreset> parseParaView(const JsonNode& root);

ImportedPreset parseMricrogl(std::string_view text, const Path& file);

/// Also OsiriX's.
ImportedPreset parseHoros(const JsonNode& root);
/// Apple's property lists, in which Horos keeps its presets. True and false become 1 and 0; dates and data, null.
Json jsonOfXmlPlist(const pugi::xml_node& root, std::string_view text, const Path& file);
Json jsonOfBinaryPlist(std::string_view bytes, const Path& file);

}  // namespace trivox
