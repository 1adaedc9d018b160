#include "io/formats/label_tables.h"

#include <fmt/format.h>
#include <pugixml.hpp>

#include <algorithm>
#include <sstream>

#include "core/text.h"

namespace trivox {
namespace {

constexpr std::string_view kTermTag = "TerminologyEntry:";
constexpr std::string_view kAlgorithmTag = "Trivox.Algorithm:";

SegmentAlgorithm algorithmIn(std::string_view word) {
    const auto* found = std::ranges::find(kSegmentAlgorithmNames, word);
    return found != kSegmentAlgorithmNames.end() ? static_cast<SegmentAlgorithm>(found - kSegmentAlgorithmNames.begin())
                                                 : SegmentCoding{}.algorithm;
}

/// Slicer's tags stand between bars. A term's parts stand between tildes, and a code's between carets.
SegmentCoding codingInTags(std::string_view tags) {
    SegmentCoding coding;
    const auto codeOf = [](std::string_view text) {
        const std::vector<std::string_view> parts = split(text, '^');
        return parts.size() == 3 ? Code{printable(parts[1]), printable(parts[0]), printable(parts[2])} : Code{};
    };
    for (const std::string_view tag : split(tags, '|')) {
        const std::vector<std::string_view> parts = split(tag, '~');
        if (tag.starts_with(kAlgorithmTag)) coding.algorithm = algorithmIn(tag.substr(kAlgorithmTag.size()));
        if (tag.starts_with(kTermTag) && parts.size() > 2)
            std::tie(coding.category, coding.type) = std::pair(codeOf(parts[1]), codeOf(parts[2]));
    }
    return coding;
}

std::string tagsOf(const SegmentCoding& coding) {
    const auto textOf = [](const Code& code) {
        std::array parts{code.scheme, code.value, code.meaning};
        for (std::string& part : parts)
            std::erase_if(
                part, [](char letter) { return letter == '|' || letter == '~' || letter == '^' || letter == '\\'; });
        return fmt::format("{}", fmt::join(parts, "^"));
    };
    std::string algorithm =
        fmt::format("{}{}|", kAlgorithmTag, kSegmentAlgorithmNames[static_cast<std::size_t>(coding.algorithm)]);
    if (coding.type.value.empty()) return algorithm;
    return fmt::format(
        "{}Segmentation category and type - DICOM master list~{}~{}~^^~Anatomic codes - DICOM master list~^^~^^|{}",
        kTermTag, textOf(coding.category), textOf(coding.type), algorithm);
}

}  // namespace

std::vector<LabelInfo> segmentsInExtensions(std::string_view extensions) {
    constexpr std::string_view kEnd = "</LabelTable>";
    const std::size_t first = extensions.find("<LabelTable");
    const std::size_t last = extensions.find(kEnd, first);
    pugi::xml_document xml;
    if (last == std::string_view::npos || !xml.load_buffer(&extensions[first], last + kEnd.size() - first)) return {};
    std::vector<LabelInfo> segments;
    for (const pugi::xml_node label : xml.child("LabelTable").children("Label")) {
        const auto part = [&](const char* name) { return parseNumber(label.attribute(name).value()).value_or(-1); };
        const Vec3 colour(part("Red"), part("Green"), part("Blue"));
        segments.push_back({label.attribute("Key").as_int(),
                            0,
                            printable(trimmed(label.text().get())),
                            colour == glm::clamp(colour, 0.0, 1.0) ? std::optional(colour) : std::nullopt,
                            {.algorithm = algorithmIn(label.attribute("Algorithm").value())}});
    }
    return segments;
}

std::vector<LabelInfo> segmentsInKeys(const std::map<std::string, std::string>& keys) {
    std::vector<LabelInfo> segments;
    const auto textOf = [&](const char* field) {
        const auto found = keys.find(fmt::format("segment{}_{}", segments.size(), field));
        return found == keys.end() ? "" : found->second;
    };
    const auto numberOf = [&](const char* field, double otherwise) {
        return static_cast<int>(std::clamp(parseNumber(textOf(field)).value_or(otherwise), -1e9, 1e9));
    };
    while (!textOf("name").empty() || !textOf("id").empty()) {
        // Older files give each segment a layer of its own, with the value 1.
        const double usualLayer = textOf("labelvalue").empty() ? static_cast<double>(segments.size()) : 0;
        LabelInfo segment{numberOf("labelvalue", 1), numberOf("layer", usualLayer), printable(textOf("name"))};
        if (const auto rgb = parseNumbers(textOf("color"), ' '); rgb && rgb->size() == 3)
            segment.colour = glm::clamp(Vec3((*rgb)[0], (*rgb)[1], (*rgb)[2]), 0.0, 1.0);
        segment.coding = codingInTags(textOf("tags"));
        segments.push_back(segment);
    }
    return segments;
}

std::string extensionOfSegments(const std::vector<LabelInfo>& segments) {
    pugi::xml_document xml;
    pugi::xml_node table = xml.append_child("CaretExtension").append_child("VolumeInformation");
    table.append_attribute("Index") = 0;
    table.append_child("VolumeType").text() = "Label";
    table = table.append_child("LabelTable");
    for (const LabelInfo& segment : segments) {
        pugi::xml_node label = table.append_child("Label");
        label.append_attribute("Key") = segment.value;
        for (int part = 0; part < 3; ++part)
            label.append_attribute(std::array{"Red", "Green", "Blue"}[part]) =
                fmt::format("{}", segment.colour.value()[part]).c_str();
        label.append_attribute("Alpha") = 1;
        label.append_attribute("Algorithm") =
            kSegmentAlgorithmNames[static_cast<std::size_t>(segment.coding.algorithm)].data();
        label.text() = segment.name.c_str();
    }
    std::ostringstream text;
    xml.save(text);
    return text.str();
}

std::string keysOfSegments(const std::vector<LabelInfo>& segments, const Index3& size) {
    std::string text =
        "Segmentation_MasterRepresentation:=Binary labelmap\nSegmentation_ContainedRepresentationNames:=Binary "
        "labelmap|\n";
    for (std::size_t index = 0; index < segments.size(); ++index) {
        const LabelInfo& own = segments[index];
        const auto add = [&](const char* field, const std::string& value) {
            text += fmt::format("Segment{}_{}:={}\n", index, field, value);
        };
        std::string name = own.name;
        // NRRD would take it for the start of an escape.
        std::ranges::replace(name, '\\', '/');
        add("ID", fmt::format("Segment_{}", own.value));
        add("Name", name);
        add("Color", fmt::format("{} {} {}", own.colour.value().r, own.colour.value().g, own.colour.value().b));
        add("LabelValue", std::to_string(own.value));
        add("Layer", std::to_string(own.frame));
        add("Extent", fmt::format("0 {} 0 {} 0 {}", size.x - 1, size.y - 1, size.z - 1));
        add("Tags", tagsOf(own.coding));
    }
    return text;
}

}  // namespace trivox
