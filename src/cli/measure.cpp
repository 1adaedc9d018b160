#include <fmt/format.h>

#include <set>
#include "analysis/statistics.h"
#include "cli/source.h"
#include "core/text.h"
#include "io/json_document.h"
#include "io/measurement_table.h"
#include "scene/measurement/measured.h"
#include "scene/model/series.h"

namespace trivox::cli {
namespace {

Region maskRegion(const Arguments& arguments, const Source& source) {
    const std::string path = arguments.text("--mask");
    const Source mask = loadLabelSource(arguments, path, source);
    const auto label = arguments.number("--label", -1e15, 1e15);
    const std::string& own = mask.displaySet->frameOfReferenceUid;
    if (!own.empty() && !source.displaySet->frameOfReferenceUid.empty() &&
        own != source.displaySet->frameOfReferenceUid)
        throw FileError(path, "the mask is in another frame of reference", "Measure the series that it belongs to.");
    if (areOfDifferentPatients(*mask.displaySet, *source.displaySet))
        printWarnings({"The mask and the series name different patients."});
    // Segments that overlap lie in different frames.
    std::set<std::pair<int, std::optional<double>>> parts;
    for (const Segment& segment : mask.displaySet->segments) {
        const bool isWanted = !label || static_cast<double>(segment.value) == *label;
        if (isWanted && segment.frame >= 0 && segment.frame < mask.displaySet->frameCount)
            parts.emplace(segment.frame, label);
    }
    if (parts.empty()) parts.emplace(0, label);
    if (label && parts.size() > 1)
        throw FileError(path, "several of its segments have that value", "Export the one that you want by itself.");
    std::optional<Region> all;
    for (const auto& [frame, value] : parts) {
        Job job;
        const VolumePtr labels = frame == 0 ? mask.loaded.volume : mask.displaySet->load(frame, job).volume;
        Region region = labelledOf(source.loaded.volume->geometry(), *labels, {}, value);
        all = all ? *all | region : std::move(region);
    }
    return std::move(*all);
}

double scaleArgument(const Arguments& arguments, const Source& source) {
    if (!arguments.has("--suv")) return 1;
    const auto& inputs = source.displaySet->suvInputs;
    const auto weightKg = arguments.number("--weight", SuvInputs::kLeastKg, SuvInputs::kMostKg);
    const bool hasOwnUnits = source.displaySet->unitsOf(source.frame) != source.displaySet->units;
    const auto outcome = inputs && !hasOwnUnits
                             ? inputs->factorFor(weightKg ? weightKg : source.typedWeightKg)
                             : SuvObstacle{inputs ? "this frame is in other units" : "it is not a DICOM PET series"};
    if (const auto* obstacle = std::get_if<SuvObstacle>(&outcome))
        throw FileError(
            arguments.text("PATH"), "there is no SUV: " + obstacle->reason,
            obstacle->isWeight ? "Give the weight with --weight, or measure without --suv." : "Measure without --suv.");
    return std::get<double>(outcome);
}

void printTable(const Arguments& arguments) {
    const Scene scene = openSceneArgument(arguments).scene;
    const auto id = arguments.integer("--plot", 1, INT32_MAX);
    if (!id) return fmt::print("{}", arguments.has("--json") ? measurementsAsJson(scene) : measurementsAsCsv(scene));
    const Annotation* annotation = scene.annotation(*id);
    if (annotation == nullptr || !(annotation->isLine() || annotation->hasRegion()) || arguments.has("--json"))
        arguments.reject("--plot", "the id of a line or a region, and no --json");
    const LoadedSeries layer = layerAsMeasured(*annotation, seriesOf(scene, annotation->displaySet));
    Job job;
    const auto load = [&](int frame) { return storeArgument(arguments).load(layer.displaySet, frame, job).volume; };
    fmt::print("{}",
               plotAsCsv(annotation->isLine() ? profileOf(layer, *annotation) : timeCurveOf(layer, *annotation, load)));
}

void measure(const Arguments& arguments) {
    const auto spheres = arguments.lists("--sphere", 4);
    const bool hasRegion = !spheres.empty() || arguments.has("--mask");
    if (arguments.has("--label") && !arguments.has("--mask")) throw UsageError("--label needs --mask");
    if (arguments.has("--weight") && !arguments.has("--suv")) throw UsageError("--weight needs --suv");
    if (!hasRegion && isSceneArgument(arguments)) return printTable(arguments);
    if (arguments.has("--plot")) throw UsageError("--plot needs a scene, and no region");
    if (spheres.empty() != arguments.has("--mask"))
        throw UsageError("give either --sphere or --mask, or a scene with measurements");
    if (!spheres.empty() && spheres[0][3] <= 0) arguments.reject("--sphere", "a radius above 0");
    const auto percent = arguments.number("--threshold-percent", 0, 100);

    const Source source = loadSource(arguments);
    const Volume& volume = *source.loaded.volume;
    const double scale = scaleArgument(arguments, source);
    Region region = spheres.empty()
                        ? maskRegion(arguments, source)
                        : ballOf(volume.geometry(), {spheres[0][0], spheres[0][1], spheres[0][2]}, spheres[0][3]);
    Statistics statistics = statisticsOf(volume, region);
    const auto peak = arguments.has("--suv") ? peakOf(volume, region) : std::nullopt;
    if (percent && statistics.voxels > 0)
        statistics =
            statisticsOf(volume, partAbove(volume, region, statistics.maximum * *percent / 100, statistics.brightest));
    if (statistics.voxels == 0) printWarnings({"No voxel lies in the region."});
    const auto scaled = [&](double value) { return statistics.voxels > 0 ? Json(value * scale) : Json(); };
    Json result{{"voxels", statistics.voxels},
                {"volume_ml", source.displaySet->hasSpacing ? Json(statistics.volumeMl) : Json()},
                {"mean", scaled(statistics.mean)},
                {"sd", scaled(statistics.standardDeviation)},
                {"min", scaled(statistics.minimum)},
                {"max", scaled(statistics.maximum)},
                {"units", arguments.has("--suv") ? "SUV" : source.displaySet->unitsOf(source.frame)}};
    if (arguments.has("--suv")) result["peak"] = peak ? scaled(*peak) : Json();
    if (arguments.has("--json")) return fmt::print("{}", jsonText(result));
    for (const auto& [key, value] : result.items())
        fmt::print("{:<10} {}\n", key,
                   value.is_number() ? formatNumber(value.get<double>(), 7)
                                     : (value.is_null() ? "unknown" : value.get<std::string>()));
}

}  // namespace

Subcommand measureCommand() {
    return {"measure", "Print the figures of a region, or a scene's measurements",
            "Over the acquired voxels whose centres lie inside; sd divides by their count. A scene without a region "
            "gives its "
            "table, as CSV.\n\nExample:\n  trivox-cli measure phantom:head --sphere 0,0,30,10 --json",
            sourceOptions() +
                Options{{"--sphere", "X,Y,Z,RADIUS", "The region"},
                        {"--mask", "VOLUME", "... or a label map, on any grid: NIfTI, NRRD or DICOM SEG"},
                        {"--label", "N", "Which of its labels [all but 0]"},
                        {"--threshold-percent", "P", "Only what is connected to the maximum, and reaches P% of it"},
                        {"--suv", "", "In body-weight SUV, with the peak in 1 ml"},
                        {"--weight", "KG", "In place of the file's"},
                        {"--plot", "ID", "Of a scene: that measurement's profile or time curve, as CSV"},
                        {"--json", "", "As JSON"}},
            measure};
}

}  // namespace trivox::cli
