#include <fmt/core.h>

#include "cli/source.h"
#include "core/text.h"
#include "io/json_document.h"

namespace trivox::cli {
namespace {

Json jsonOf(const Series& series, bool withIdentity) {
    const Index3 size = series.geometry.size();
    const Vec3 spacing = series.geometry.spacingMm();
    Json json{{"uid", series.uid},
              {"description", series.description},
              {"modality", series.modality},
              {"size", {size.x, size.y, size.z}},
              {"spacing_mm", {spacing.x, spacing.y, spacing.z}},
              {"frames", series.frameCount},
              {"units", series.units},
              {"files", series.files.size()},
              {"warnings", series.warnings}};
    if (series.modality == "PT") json["suv_bw_factor"] = series.suvBwFactor ? Json(*series.suvBwFactor) : Json();
    if (withIdentity) json["patient_name"] = series.identity.patientName;
    return json;
}

void printJson(const Scan& scan, bool withIdentity) {
    Json json{{"series", Json::array()}, {"skipped", Json::array()}};
    for (const SeriesPtr& series : scan.series) json["series"].push_back(jsonOf(*series, withIdentity));
    for (const SkippedFile& skipped : scan.skipped)
        json["skipped"].push_back({{"path", skipped.path.string()}, {"reason", skipped.reason}});
    fmt::print("{}", jsonText(json));
}

void printText(const Scan& scan, bool withIdentity) {
    for (const SeriesPtr& series : scan.series) {
        const auto line = [](const char* name, const std::string& value) {
            if (!value.empty()) fmt::print("  {:<10}{}\n", name, value);
        };
        const Index3 size = series->geometry.size();
        const Vec3 spacing = series->geometry.spacingMm();
        fmt::print("{}\n", series->description);
        line("uid", series->uid);
        if (withIdentity) line("patient", series->identity.patientName);
        line("modality", series->modality);
        line("size",
             fmt::format("{} x {} x {} voxels, {}", size.x, size.y, size.z, counted(series->frameCount, "frame")));
        if (series->hasSpacing)
            line("spacing", fmt::format("{} x {} x {} mm", formatNumber(spacing.x), formatNumber(spacing.y),
                                        formatNumber(spacing.z)));
        line("units", series->units);
        if (series->suvBwFactor) line("SUVbw", formatNumber(*series->suvBwFactor, 7) + " per unit");
        line("files", std::to_string(series->files.size()));
        for (const std::string& warning : series->warnings) line("warning", warning);
    }
    for (const SkippedFile& skipped : scan.skipped)
        fmt::print("skipped {}: {}\n", printable(skipped.path.string()), skipped.reason);
}

}  // namespace

Command infoCommand() {
    return {"info", "List the series in a path, and the files that gave none",
            "Only headers are read.\n\nExample:\n  trivox-cli info study/ --json",
            pathOptions() + Options{{"--json", "", "Print JSON"}, {"--identity", "", "Include the patient's name"}},
            [](const Arguments& arguments) {
                (arguments.has("--json") ? printJson : printText)(scanSource(arguments), arguments.has("--identity"));
            }};
}

}  // namespace trivox::cli
