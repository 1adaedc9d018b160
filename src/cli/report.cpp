#include <fmt/core.h>

#include "cli/composition.h"
#include "cli/pictures.h"
#include "cli/source.h"
#include "core/files.h"
#include "interaction/text/finding_text.h"
#include "io/json_document.h"
#include "scene/model/series.h"
#include "workflows/backend.h"
#include "workflows/documents/reading_report.h"

namespace trivox::cli {
namespace {

Json jsonOf(const std::optional<double>& value) {
    return value ? Json(*value) : Json();
}

Json observationJsonOf(const Scene& scene, const Observation& own) {
    const Figures figures = Figures::of(scene, own).value_or(Figures{});
    const auto days = daysBetween(*scene.mainLayer().displaySet, own.displaySet());
    Json json{{"study", studyNameOf(scene, own.displaySet())},
              {"days", days ? Json(*days) : Json()},
              {"series_number", own.displaySet().number},
              {"image_number", figures.image ? Json(*figures.image) : Json()},
              {"status", FindingTag::kStatusNames[static_cast<std::size_t>(own.tag()->status)]},
              {"proposed", !own.isConfirmed()},
              {"long_axis_mm", jsonOf(figures.longMm)},
              {"short_axis_mm", jsonOf(figures.shortMm)},
              {"volume_ml", jsonOf(figures.volumeMl)},
              {"sentence", sentenceOf(scene, own)}};
    if (const auto& uptake = figures.uptake)
        json.update({{"suv_max", uptake->maximum},
                     {"suv_peak", jsonOf(uptake->peak)},
                     {"sul_peak", jsonOf(figureOf(figures, Change::Of::SulPeak))},
                     {"mtv_ml", jsonOf(uptake->mtvMl)},
                     {"tlg_g", jsonOf(uptake->tlg)}});
    return json;
}

Json reportJsonOf(const Scene& scene) {
    Json result{{"findings", Json::array()}, {"recist", Json::array()}};
    for (const Finding& finding : findingsOf(scene)) {
        if (areOfDifferentPatients(finding.observations[0].displaySet(), *scene.mainLayer().displaySet)) continue;
        const FindingTag& tag = finding.tag();
        Json json{{"uid", tag.uid},
                  {"name", tag.name},
                  {"role", FindingTag::kRoleNames[static_cast<std::size_t>(tag.role)]},
                  {"node", tag.isNode}};
        for (const Observation& own : finding.observations)
            json["observations"].push_back(observationJsonOf(scene, own));
        result["findings"].push_back(json);
    }
    const Response response = Response::of(scene).value_or(Response{});
    for (std::size_t index = 0; index < response.studies.size(); ++index) {
        const recist::Assessment& own = response.assessments[index];
        result["recist"].push_back(
            {{"study", studyNameOf(scene, *response.studies[index])},
             {"sum_mm", jsonOf(own.sumMm)},
             {"nadir_mm", jsonOf(own.nadirMm)},
             {"proposed_category",
              own.category ? Json(recist::kCategoryNames[static_cast<std::size_t>(*own.category)]) : Json()},
             {"obstacles", own.obstacles}});
    }
    if (const auto totals = PetTotals::of(scene, *scene.mainLayer().displaySet);
        totals && (totals->lesionCount > 0 || totals->liver))
        result["pet"] = {{"mtv_ml", totals->mtvMl},
                         {"tlg_g", totals->tlg},
                         {"liver_suv_mean", totals->liver ? Json(totals->liver->mean) : Json()},
                         {"least_sul_peak", jsonOf(totals->leastSulPeak())}};
    return result;
}

void makeReport(const Arguments& arguments) {
    const Path path = arguments.text("--output");
    if (arguments.has("--output") && extensionOf(path) != ".pdf")
        arguments.reject("--output", "a name that ends in .pdf");
    Scene scene = composedScene(arguments).scene;
    scene.display.showsIdentity = arguments.has("--identity");
    if (arguments.has("--output")) {
        refuseToOverwriteSources(path, scene);
        const auto renderer = makeRenderer(Backend::Cpu);
        Job job;
        writeWholeFile(path, ReadingReport::of(scene, scene.display.showsIdentity, strictly(*renderer), job).pdf());
    }
    if (arguments.has("--json")) return fmt::print("{}", jsonText(reportJsonOf(scene)));
    if (arguments.has("--output")) return;
    for (const auto& lines :
         {reportSentencesOf(scene), responseLinesOf(Response::of(scene).value_or(Response{})),
          totalsLinesOf(PetTotals::of(scene, *scene.mainLayer().displaySet).value_or(PetTotals{}))}) {
        for (const std::string& line : lines) fmt::print("{}\n", line);
    }
}

}  // namespace

Subcommand reportCommand() {
    return {"report", "Print a scene's findings and their change, or write its report as PDF",
            "It takes the options of 'scene' too. 'export --as report' and '--as encapsulated-pdf' write DICOM.\n\n"
            "Example:\n  trivox-cli report phantom:head --add length:23,30,36,43,30,36:Bleed --do track-finding -o "
            "report.pdf",
            sourceOptions() +
                Options{{"-o,--output", "OUT", "The PDF"},
                        {"--json", "", "Print the findings as JSON"},
                        {"--identity", "", "Name the patient, and give dates"},
                        {"--window", "WIDTH,LEVEL", "Of the slices"}} +
                compositionOptions(),
            makeReport};
}

}  // namespace trivox::cli
