#include <fmt/core.h>

#include "cli/progress.h"
#include "cli/source.h"
#include "interaction/edits/registration_edits.h"
#include "io/json_document.h"
#include "io/transform_file.h"
#include "io/volume_file.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "workflows/registered_volume.h"

namespace trivox::cli {
namespace {

void printRegistration(const Registration& registration, const std::vector<PatientPoint>& points) {
    const RegistrationFigures figures = RegistrationFigures::of(registration);
    Json result{{"shift_mm", {figures.shiftMm.x, figures.shiftMm.y, figures.shiftMm.z}},
                {"angle_degrees", figures.turnDegrees},
                {"agreement", figures.agreement.value_or(0)},
                {"points", Json::array()}};
    if (registration.field)
        result.update({{"most_deformation_mm", figures.mostDeformationMm.value_or(0)},
                       {"least_jacobian", registration.field->leastJacobian()}});
    for (const PatientPoint& point : points) result["points"].push_back({point.x, point.y, point.z});
    fmt::print("{}", jsonText(result));
}

void registerSeries(const Arguments& arguments) {
    const auto given = arguments.lists("--lps", 3);
    if (arguments.has("--output") && !isVolumeFileName(arguments.text("--output")))
        arguments.reject("--output", "a name that ends in .nii, .nii.gz or .nrrd");
    if (arguments.has("--subtract") && !arguments.has("--output")) throw UsageError("--subtract needs -o");
    const bool isDeformable = arguments.has("--deformable");
    if (arguments.has("--transform") &&
        Path(arguments.text("--transform")).extension() != (isDeformable ? ".nrrd" : ".tfm"))
        arguments.reject("--transform", "a name that ends in .tfm, or with --deformable in .nrrd");

    LoadedSeries fixed = loadOtherSource(arguments, arguments.text("FIXED")).series();
    LoadedSeries moving = loadOtherSource(arguments, arguments.text("MOVING")).series();
    if (areOfDifferentPatients(*fixed.displaySet, *moving.displaySet))
        printWarnings({"The series belong to different patients."});
    const FoundRegistration found = withProgress([&](Job& job) {
        return registrationOf(fixed, moving, isDeformable ? Registering::Deformably : Registering::Rigidly, job);
    });
    if (!found.doubt.empty())
        throw FileError(arguments.text("MOVING"), "it agrees with the other series no better than by chance",
                        "Choose series of the same part of the body.");
    Content content;
    content.registrations = {found.registration};
    moving.placement = placementOf(content, moving.displaySet);

    if (arguments.has("--transform")) writeTransformFile(arguments.text("--transform"), found.registration);
    if (arguments.has("--output"))
        printWarnings(withProgress([&](Job& job) {
            return writeRegisteredVolume(arguments.text("--output"), fixed, moving, arguments.has("--subtract"), job);
        }));
    std::vector<PatientPoint> points;
    points.reserve(given.size());
    for (const std::vector<double>& n : given) points.push_back(samePlaceIn(fixed, moving, {n[0], n[1], n[2]}));
    if (arguments.has("--json")) return printRegistration(found.registration, points);
    for (const PatientPoint& point : points) fmt::print("{:.3f} {:.3f} {:.3f}\n", point.x, point.y, point.z);
    if (points.empty()) fmt::print("{}\n", RegistrationFigures::of(found.registration).text());
}

}  // namespace

Subcommand registerCommand() {
    return {"register",
            "Align one series with another, rigidly or deformably",
            "Each path stands for its largest series. Without --lps it prints the shift, angle and agreement.\n\n"
            "Example:\n  trivox-cli register phantom:head phantom:head --lps 33,30,36",
            {{"FIXED", "FIXED", "The series that stays", Option::Count::Required},
             {"MOVING", "MOVING", "The series that is moved onto it", Option::Count::Required},
             {"--deformable", "", "Follow breathing and posture too"},
             {"--lps", "X,Y,Z", "Print the same place in MOVING for this point of FIXED; repeatable",
              Option::Count::Repeated},
             {"-o,--output", "OUT", "Write MOVING on the grid of FIXED: .nii, .nii.gz or .nrrd"},
             {"--subtract", "", "Write FIXED less that instead"},
             {"--transform", "FILE", "Write the transform for ITK or 3D Slicer: .tfm, or if deformable .nrrd"},
             {"--json", "", "Print the figures and points as JSON"},
             {"--no-cache", "", "Neither read nor fill the cache of slow decodes"}},
            registerSeries};
}

}  // namespace trivox::cli
