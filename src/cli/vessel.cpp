#include <fmt/core.h>

#include "analysis/vessel.h"
#include "cli/progress.h"
#include "cli/source.h"
#include "io/json_document.h"
#include "scene/measurement/vessel_figures.h"

namespace trivox::cli {
namespace {

void measureVessel(const Arguments& arguments) {
    const std::vector<double> ends = arguments.lists("--between", 6).at(0);
    const auto references = arguments.lists("--references", 2);
    const Source source = loadSource(arguments);
    const Path path = arguments.text("PATH");
    if (!source.displaySet->hasSpacing || source.displaySet->isColour || source.displaySet->geometry.size().z == 1)
        throw FileError(path, "it is no grey volume with a known voxel size", "Choose a CT or MR angiogram.");
    const Volume& volume = *source.loaded.volume;
    const std::array<PatientPoint, 2> points{{{ends[0], ends[1], ends[2]}, {ends[3], ends[4], ends[5]}}};
    if (!std::ranges::all_of(points,
                             [&](const PatientPoint& point) { return volume.geometry().grid().contains(point); }))
        throw FileError(path, "an end of the centreline lies outside the volume", kNoLumenRemedy);
    const VesselPath way = withProgress([&](Job& job) { return followVessel(volume, points[0], points[1], job); });
    const Curve curve(way.points);
    LumenEdits edits;
    for (std::size_t end = 0; end < 2 && !references.empty(); ++end)
        edits.references[end] = curve.at(std::clamp(references[0][end], 0.0, curve.lengthMm())).point;
    const LumenProfile profile = LumenProfile::of(volume, curve, edits);
    if (profile.sections.empty()) throw FileError(path, kNoLumenCause, kNoLumenRemedy);
    if (way.strayMm >= 3)
        printWarnings(
            {fmt::format("For about {:.0f} mm the path runs outside the bright vessel. Check it there.", way.strayMm)});

    const Stenosis& stenosis = profile.stenosis;
    Json result{{"length_mm", curve.lengthMm()},
                {"min_diameter_mm", stenosis.leastMm},
                {"reference_diameter_mm", stenosis.referenceMm},
                {"stenosis_percent", stenosis.percentByDiameter()},
                {"area_stenosis_percent", stenosis.percentByArea()},
                {"narrowest_at_mm", profile.sections[stenosis.narrowest].alongMm}};
    if (!arguments.has("--json")) {
        for (const auto& [key, value] : result.items()) fmt::print("{} {:.1f}\n", key, value.get<double>());
        return;
    }
    result["references_at_mm"] = {profile.sections[stenosis.references[0]].alongMm,
                                  profile.sections[stenosis.references[1]].alongMm};
    for (const LumenSection& own : profile.sections) {
        const Vec2 widthsMm = own.widthsMm();
        result["profile"].push_back({{"at_mm", own.alongMm},
                                     {"centre", {own.centre.x, own.centre.y, own.centre.z}},
                                     {"area_mm2", own.areaMm2()},
                                     {"diameter_mm", own.diameterMm()},
                                     {"least_mm", widthsMm[0]},
                                     {"greatest_mm", widthsMm[1]}});
    }
    fmt::print("{}", jsonText(result));
}

}  // namespace

Subcommand vesselCommand() {
    return {
        "vessel", "Measure a bright vessel's lumen and its stenosis",
        "Diameters are those of circles of the lumen's area.\n\n"
        "Example:\n  trivox-cli vessel cta/ --between 4,-184,700,21,-114,700 --json",
        sourceOptions() + Options{{"--between", "X,Y,Z,X,Y,Z", "Two points inside the vessel", Option::Count::Required},
                                  {"--references", "MM,MM",
                                   "Where the references are, along the vessel [where it is of its usual width]"},
                                  {"--json", "", "Print JSON, with the whole profile"}},
        measureVessel};
}

}  // namespace trivox::cli
