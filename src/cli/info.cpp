#include <fmt/core.h>

#include "cli/source.h"
#include "core/text.h"
#include "io/json_document.h"
#include "study/objects.h"

namespace trivox::cli {
namespace {

Json frameValuesOf(const DisplaySet& displaySet) {
    Json frames = Json::array();
    for (int frame = 0; frame < displaySet.frameCount; ++frame) {
        Json& own = frames.emplace_back(Json::object());
        if (displaySet.frames.empty()) continue;
        const FrameValues& values = displaySet.frames[frame].values;
        for (const FrameAxis& axis : kFrameAxes) {
            if (values.*axis.value) own[axis.key] = *(values.*axis.value);
        }
    }
    return frames;
}

Json jsonOf(const DisplaySet& displaySet, bool withIdentity) {
    const Index3 size = displaySet.geometry.size();
    const Vec3 spacing = displaySet.geometry.spacingMm();
    Json json{{"uid", displaySet.uid},
              {"description", displaySet.description},
              {"modality", displaySet.modality},
              {"size", {size.x, size.y, size.z}},
              {"spacing_mm", {spacing.x, spacing.y, spacing.z}},
              {"frames", displaySet.frameCount},
              {"frame_values", frameValuesOf(displaySet)},
              {"kind", displaySet.kindName()},
              {"units", displaySet.units},
              {"files", displaySet.files.size()},
              {"warnings", displaySet.warnings}};
    for (int frame = 0; frame < displaySet.frameCount; ++frame) {
        json["frame_units"].push_back(displaySet.unitsOf(frame));
        json["frame_labels"].push_back(displaySet.frames.empty() ? "" : displaySet.frames[frame].label);
    }
    const auto orNull = [](std::string_view text) { return text.empty() ? Json() : Json(text); };
    json["laterality"] = orNull(displaySet.laterality);
    json["view_position"] = orNull(displaySet.viewPosition);
    json["scale"] =
        orNull(displaySet.hasSpacing ? kScaleNames[static_cast<std::size_t>(displaySet.calibration.scale)] : "");
    if (displaySet.modality == "PT")
        json["suv_bw_factor"] = displaySet.suvBwFactor ? Json(*displaySet.suvBwFactor) : Json();
    if (withIdentity) json["patient_name"] = displaySet.identity.patientName;
    return json;
}

void printJson(const Catalogue& catalogue, bool withIdentity) {
    Json json{{"series", Json::array()}, {"objects", Json::array()}, {"skipped", Json::array()}};
    std::map<DisplaySetPtr, std::string> problems = problemsOfObjects(catalogue);
    for (const DisplaySetPtr& object : catalogue.objects)
        json["objects"].push_back({{"uid", object->uid},
                                   {"modality", object->modality},
                                   {"kind", object->kindName()},
                                   {"path", object->source.string()},
                                   {"problem", problems[object].empty() ? Json() : Json(problems[object])}});
    for (const DisplaySetPtr& displaySet : catalogue.displaySets)
        json["series"].push_back(jsonOf(*displaySet, withIdentity));
    for (const SkippedFile& skipped : catalogue.skipped)
        json["skipped"].push_back({{"path", skipped.path.string()}, {"reason", skipped.reason}});
    fmt::print("{}", jsonText(json));
}

void printText(const Catalogue& catalogue, bool withIdentity) {
    for (const DisplaySetPtr& displaySet : catalogue.displaySets) {
        const auto line = [](const char* name, const std::string& value) {
            if (!value.empty()) fmt::print("  {:<10}{}\n", name, value);
        };
        const Index3 size = displaySet->geometry.size();
        const Vec3 spacing = displaySet->geometry.spacingMm();
        fmt::print("{}\n", displaySet->description);
        line("uid", displaySet->uid);
        if (withIdentity) line("patient", displaySet->identity.patientName);
        line("modality", displaySet->modality);
        line("view", displaySet->sideAndView());
        line("size",
             fmt::format("{} x {} x {} voxels, {}", size.x, size.y, size.z, counted(displaySet->frameCount, "frame")));
        if (displaySet->hasSpacing)
            line("spacing", fmt::format("{} x {} x {} mm", formatNumber(spacing.x), formatNumber(spacing.y),
                                        formatNumber(spacing.z)));
        line("units", displaySet->units);
        if (displaySet->suvBwFactor) line("SUVbw", formatNumber(*displaySet->suvBwFactor, 7) + " per unit");
        line("files", std::to_string(displaySet->files.size()));
        for (const std::string& warning : displaySet->warnings) line("warning", warning);
    }
    std::map<DisplaySetPtr, std::string> problems = problemsOfObjects(catalogue);
    for (const DisplaySetPtr& object : catalogue.objects)
        fmt::print("object {}: {}\n", printable(object->source.string()),
                   joined({std::string(object->kindName()), problems[object]}, ". "));
    for (const SkippedFile& skipped : catalogue.skipped)
        fmt::print("skipped {}: {}\n", printable(skipped.path.string()), skipped.reason);
}

}  // namespace

Subcommand infoCommand() {
    return {"info", "List the series and other objects in a path, and the files that gave none",
            "Only headers are read.\n\nExample:\n  trivox-cli info study/ --json",
            pathOptions() + Options{{"--json", "", "Print JSON"}, {"--identity", "", "Include the patient's name"}},
            [](const Arguments& arguments) {
                (arguments.has("--json") ? printJson : printText)(scanSource(arguments, listPaths),
                                                                  arguments.has("--identity"));
            }};
}

}  // namespace trivox::cli
