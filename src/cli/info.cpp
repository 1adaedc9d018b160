#include <fmt/core.h>

#include "cli/source.h"
#include "core/text.h"
#include "io/series_description.h"
#include "study/objects.h"

namespace trivox::cli {
namespace {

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
        json["series"].push_back(trivox::descriptionOf(*displaySet, withIdentity));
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
