#include "io/formats/image_notes.h"

#include <algorithm>

#include "core/text.h"
#include "scene/model/screen.h"

namespace trivox {
namespace {

constexpr std::string_view kNotesMark = "Trivox ";

}  // namespace

std::string notesOf(const DisplaySet& displaySet) {
    const auto field = [](const char* name, const std::string& value) {
        return value.empty() ? "" : name + ("=" + value);
    };
    const Scale scale = displaySet.calibration.scale;
    std::string view = displaySet.viewPosition.substr(0, 26);
    std::erase_if(view, [](char letter) { return letter == ';' || letter == '\\' || letter < ' '; });
    const std::string fields = joined(
        {field("side", displaySet.laterality), field("view", view),
         field("gaps", displaySet.isIncomplete ? "missing" : (displaySet.isInterpolated ? "filled" : "")),
         field("scale", scale == Scale::Patient ? "" : std::string(kScaleNames[static_cast<std::size_t>(scale)]))},
        ";");
    return fields.empty() ? "" : std::string(kNotesMark) + fields;
}

void applyNotes(std::string_view notes, DisplaySet& displaySet) {
    if (!notes.starts_with(kNotesMark)) return;
    for (const std::string_view field : split(notes.substr(kNotesMark.size()), ';')) {
        const std::string value = printable(field.substr(field.find('=') + 1));
        if (field.starts_with("side=")) displaySet.laterality = value;
        if (field == "gaps=filled") displaySet.isInterpolated = true;
        if (field == "gaps=missing") {
            displaySet.isIncomplete = true;
            displaySet.warnings.emplace(displaySet.warnings.begin(),
                                        "It is a copy of a series whose retrieval broke off.");
        }
        if (field.starts_with("view=")) displaySet.viewPosition = value;
        if (const auto* name = std::ranges::find(kScaleNames, value);
            field.starts_with("scale=") && name != kScaleNames.end())
            displaySet.calibration.scale = static_cast<Scale>(name - kScaleNames.begin());
    }
}

}  // namespace trivox
