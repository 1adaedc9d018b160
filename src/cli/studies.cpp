#include <fmt/format.h>

#include "cli/progress.h"
#include "cli/source.h"
#include "core/text.h"
#include "interaction/text/study_text.h"
#include "io/json_document.h"
#include "workflows/forgetting.h"
#include "workflows/settings.h"

namespace trivox::cli {
namespace {

void addStudies(const Arguments& arguments) {
    if (!readSettings(settingsPath()).usesStudyList)
        throw FileError(settingsPath(), "the study list is switched off",
                        "Switch it on in the window, under Edit > Settings.");
    const Catalogue catalogue = withProgress([&](Job& job) { return listPaths({arguments.text("PATH")}, job); });
    const std::size_t count = library::StudyRecord::allOf(catalogue).size();
    if (count == 0) throw FileError(arguments.text("PATH"), "it holds no DICOM study", "Only those can be listed.");
    library::StudyList().add(catalogue);
    fmt::print("{} in the list\n", count == 1 ? "1 study is" : fmt::format("{} studies are", count));
}

void findListed(const Arguments& arguments) {
    const pacs::Query query{arguments.text("--name"),
                            arguments.text("--id"),
                            arguments.text("--accession"),
                            arguments.text("--from"),
                            arguments.text("--to"),
                            arguments.text("--modality"),
                            ""};
    if (!query.fault().empty()) throw UsageError(query.fault());
    const library::StudyList list;
    withProgress([&](Job& job) { return list.reconcile(job); });
    Json json{{"studies", Json::array()}};
    for (const library::ListedStudy& study : list.find(query, arguments.has("--due"), INT32_MAX)) {
        const Identity& patient = study.identity;
        Json& own = json["studies"].emplace_back(Json{{"key", study.key},
                                                      {"modalities", study.modalities},
                                                      {"series", study.seriesCount},
                                                      {"images", study.imageCount},
                                                      {"read", study.isRead}});
        std::string identity;
        if (arguments.has("--identity")) {
            own.update(Json{{"patient_name", patient.patientName},
                            {"patient_id", patient.patientId},
                            {"date", patient.studyDate},
                            {"accession", study.accession},
                            {"description", study.description}});
            identity =
                joined({patient.studyDate, readableName(patient.patientName), patient.patientId, study.description});
        }
        if (!arguments.has("--json"))
            fmt::print("{}\n", joined({study.key, study.isRead ? "read  " : "unread", study.modalities,
                                       counted(study.imageCount, "image"), identity}));
    }
    if (arguments.has("--json")) fmt::print("{}", jsonText(json));
}

}  // namespace

std::vector<Subcommand> studiesCommands() {
    return {
        {"studies add",
         "Put the DICOM studies of a path into the study list",
         "Their files stay where they are.\n\nExample:\n  trivox-cli studies add study/",
         {{"PATH", "PATH", "A file, a folder (searched recursively), a DICOMDIR or a zip", Option::Count::Required}},
         addStudies},
        {"studies find",
         "Search the study list",
         "Example:\n  trivox-cli studies find --modality CT --json",
         {{"--name", "TEXT", "The starts of any parts of the patient's name"},
          {"--id", "TEXT", "The start of the patient's ID"},
          {"--accession", "TEXT", "The start of the accession number"},
          {"--from", "YYYY-MM-DD", "The first day"},
          {"--to", "YYYY-MM-DD", "The last day"},
          {"--modality", "CODE", "Such as CT"},
          {"--due", "", "Only unread studies from their patient's latest day"},
          {"--identity", "", "Include names, IDs, dates and descriptions"},
          {"--json", "", "Print JSON"}},
         findListed},
        {"studies forget",
         "Remove all that Trivox holds of a patient, with the work on their studies",
         "Files outside Trivox's own folders stay.\n\nExample:\n  trivox-cli studies forget KEY",
         {{"KEY", "KEY", "That of any of their studies, as 'studies find' prints it", Option::Count::Required}},
         [](const Arguments& arguments) {
             forgetPatient(library::StudyList(), arguments.text("KEY"), settingsPath());
         }}};
}

}  // namespace trivox::cli
