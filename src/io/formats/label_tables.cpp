#include "io/formats/label_tables.h"

#include <fmt/format.h>
#include <pugixml.hpp>

#include "core/text.h"

namespace trivox {

std::vector<Segment> segmentsInExtensions(std::string_view extensions) {
    constexpr std::string_view kEnd = "</LabelTable>";
    const std::size_t first = extensions.find("<LabelTable");
    const std::size_t last = extensions.find(kEnd, first);
    pugi::xml_document xml;
    if (last == std::string_view::npos || !xml.load_buffer(&extensions[first], last + kEnd.size() - first)) return {};
    std::vector<Segment> segments;
    for (const pugi::xml_node label : xml.child("LabelTable").children("Label")) {
        const auto part = [&](const char* name) { return parseNumber(label.attribute(name).value()).value_or(-1); };
        const Vec3 colour(part("Red"), part("Green"), part("Blue"));
        segments.push_back({label.attribute("Key").as_int(), 0, printable(trimmed(label.text().get())),
                            colour == glm::clamp(colour, 0.0, 1.0) ? std::optional(colour) : std::nullopt});
    }
    return segments;
}

std::vector<Segment> segmentsInKeys(const std::map<std::string, std::string>& keys) {
    std::vector<Segment> segments;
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
        Segment segment{numberOf("labelvalue", 1), numberOf("layer", usualLayer), printable(textOf("name"))};
        if (const auto rgb = parseNumbers(textOf("color"), ' '); rgb && rgb->size() == 3)
            segment.colour = glm::clamp(Vec3((*rgb)[0], (*rgb)[1], (*rgb)[2]), 0.0, 1.0);
        segments.push_back(segment);
    }
    return segments;
}

}  // namespace trivox
