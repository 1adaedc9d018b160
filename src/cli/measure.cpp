#include <fmt/format.h>

#include <cfloat>
#include "analysis/statistics.h"
#include "cli/progress.h"
#include "cli/source.h"
#include "core/files.h"
#include "core/text.h"
#include "io/json_document.h"
#include "io/measurement_table.h"
#include "scene/measurement/measured.h"
#include "scene/model/series.h"
#include "workflows/segment_files.h"

namespace trivox::cli {
namespace {

Catalogue maskArgument(const Arguments& arguments) {
    return withProgress([&](Job& job) { return listSegmentPaths({arguments.text("--mask")}, job); });
}

/// In order of label.
std::vector<Segment> segmentsOf(const Catalogue& mask, const Source& source) {
    ReadSegments read = withProgress([&](Job& job) { return readSegments(mask, source.series(), job); });
    printWarnings(read.warnings);
    std::erase_if(read.segments, [&](const Segment& own) { return !own.liesOn(source.frame); });
    if (read.segments.empty())
        throw FileError(source.displaySet->source, "the segmentation was drawn on another of its images",
                        "Choose that one with --frame.");
    std::ranges::stable_sort(read.segments, {}, &Segment::label);
    return read.segments;
}

Region maskRegion(const Arguments& arguments, const Source& source) {
    const Geometry& geometry = source.loaded.volume->geometry();
    const Catalogue mask = maskArgument(arguments);
    const auto label = arguments.number("--label", -1e15, 1e15);
    const std::vector<DisplaySetPtr> files =
        withProgress([&](Job& job) { return segmentSourcesFor(mask, source.series(), job); });
    // A plain volume may hold fractions, or any number of labels.
    if (const DisplaySet& plain = *files[0]; files.size() == 1 && plain.load && plain.segments.empty()) {
        refuseForeignLabels(plain, source.series());
        printWarnings(plain.warnings);
        if (areOfDifferentPatients(plain, *source.displaySet))
            printWarnings({"The mask and the series name different patients."});
        const VolumePtr values = withProgress([&](Job& job) { return plain.load(0, job).volume; });
        const Region chosen = label
                                  ? Region::ofValues(*values, *label - 1e-3, *label + 1e-3)
                                  : Region::ofValues(*values, -INFINITY, -DBL_MIN) | Region::ofValues(*values, DBL_MIN);
        return resampled(chosen, values->geometry(), geometry);
    }
    std::vector<Segment> segments = segmentsOf(mask, source);
    std::erase_if(segments, [&](const Segment& own) { return label && static_cast<double>(own.label) != *label; });
    if (label && segments.size() > 1)
        throw FileError(arguments.text("--mask"), "several of its segments have that value",
                        "Measure them with --all.");
    Region all(geometry.size());
    for (const Segment& segment : segments) all = all | *segment.on(geometry);
    return all;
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

Json figuresOf(const Arguments& arguments, const Source& source, const Region& region) {
    const Volume& volume = *source.loaded.volume;
    const double scale = scaleArgument(arguments, source);
    Statistics statistics = statisticsOf(volume, region);
    const auto peak = arguments.has("--suv") ? peakOf(volume, region) : std::nullopt;
    if (const auto percent = arguments.number("--threshold-percent", 0, 100); percent && statistics.voxels > 0)
        statistics =
            statisticsOf(volume, partAbove(volume, region, statistics.maximum * *percent / 100, statistics.brightest));
    const auto scaled = [&](double value) { return statistics.voxels > 0 ? Json(value * scale) : Json(); };
    Json result{{"voxels", statistics.voxels},
                {"volume_ml", source.displaySet->hasSpacing ? Json(statistics.volumeMl) : Json()},
                {"mean", scaled(statistics.mean)},
                {"sd", scaled(statistics.standardDeviation)},
                {"min", scaled(statistics.minimum)},
                {"max", scaled(statistics.maximum)},
                {"units", arguments.has("--suv") ? "SUV" : source.displaySet->unitsOf(source.frame)}};
    if (arguments.has("--suv")) result["peak"] = peak ? scaled(*peak) : Json();
    return result;
}

Json jsonOfDvh(const Dvh& dvh) {
    const auto known = [&](double value) { return dvh.volumeMl > 0 ? Json(value) : Json(); };
    Json json{{"volume_ml", dvh.volumeMl}, {"uncovered_ml", dvh.uncoveredMl}, {"mean", known(dvh.mean)}};
    for (const int percent : {99, 95, 50, 5, 1}) json[fmt::format("d{}", percent)] = known(dvh.doseTo(percent));
    return json;
}

void printFigures(const Json& figures, const std::string& prefix = "") {
    for (const auto& [key, value] : figures.items()) {
        if (value.is_object()) {
            printFigures(value, key + " ");
        } else {
            fmt::print("{:<10} {}\n", prefix + key,
                       value.is_number() ? formatNumber(value.get<double>(), 7)
                                         : (value.is_null() ? "unknown" : value.get<std::string>()));
        }
    }
}

void measureAll(const Arguments& arguments, const Source& source) {
    const Volume& volume = *source.loaded.volume;
    if (arguments.has("--dvh") && !isDose(*source.displaySet) && !source.displaySet->modality.empty())
        throw FileError(arguments.text("PATH"), "it is no dose", "Give the RT dose, or measure without --dvh.");
    Json all = Json::array();
    std::vector<SegmentDvh> dvhs;
    for (const Segment& segment : segmentsOf(maskArgument(arguments), source)) {
        Json& own = all.emplace_back(Json{{"label", segment.label}, {"name", segment.name}});
        own.update(figuresOf(arguments, source, *segment.on(volume.geometry())));
        if (!arguments.has("--dvh")) continue;
        const Dvh& dvh = dvhs.emplace_back(segment.name, segment.colour,
                                           withProgress([&](Job& job) { return dvhOf(segment, volume, {}, job); }))
                             .dvh;
        own["dvh"] = jsonOfDvh(dvh);
        if (dvh.uncoveredMl > 0)
            printWarnings({fmt::format("{} ml of segment {} lie outside the dose, and are left out.",
                                       formatNumber(dvh.uncoveredMl, 3), segment.label)});
    }
    if (arguments.has("--curves"))
        writeWholeFile(arguments.text("--curves"), dvhsAsCsv(dvhs, source.displaySet->units));
    if (arguments.has("--json")) return fmt::print("{}", jsonText({{"segments", all}}));
    for (const Json& own : all) {
        if (&own != &all.front()) fmt::print("\n");
        printFigures(own);
    }
}

void measure(const Arguments& arguments) {
    const auto spheres = arguments.lists("--sphere", 4);
    const bool hasRegion = !spheres.empty() || arguments.has("--mask");
    if (arguments.has("--label") && !arguments.has("--mask")) throw UsageError("--label needs --mask");
    if (arguments.has("--weight") && !arguments.has("--suv")) throw UsageError("--weight needs --suv");
    if (arguments.has("--dvh") && !arguments.has("--all")) throw UsageError("--dvh needs --all");
    if (arguments.has("--curves") && !arguments.has("--dvh")) throw UsageError("--curves needs --dvh");
    if (!hasRegion && isSceneArgument(arguments)) return printTable(arguments);
    if (arguments.has("--plot")) throw UsageError("--plot needs a scene, and no region");
    if (spheres.empty() != arguments.has("--mask"))
        throw UsageError("give either --sphere or --mask, or a scene with measurements");
    if (!spheres.empty() && spheres[0][3] <= 0) arguments.reject("--sphere", "a radius above 0");
    arguments.number("--threshold-percent", 0, 100);
    if (arguments.has("--all") && (!arguments.has("--mask") || arguments.has("--label")))
        throw UsageError("--all needs --mask, and no --label");

    const Source source = loadSource(arguments);
    if (arguments.has("--all")) return measureAll(arguments, source);
    const Json result = figuresOf(
        arguments, source,
        spheres.empty()
            ? maskRegion(arguments, source)
            : ballOf(source.loaded.volume->geometry(), {spheres[0][0], spheres[0][1], spheres[0][2]}, spheres[0][3]));
    if (result["voxels"] == 0) printWarnings({"No voxel lies in the region."});
    if (arguments.has("--json")) return fmt::print("{}", jsonText(result));
    printFigures(result);
}

}  // namespace

Subcommand measureCommand() {
    return {"measure", "Print the figures of a region, or a scene's measurements",
            "Over the acquired voxels whose centres lie inside; sd divides by their count. A scene without a region "
            "gives its "
            "table, as CSV.\n\nExample:\n  trivox-cli measure phantom:head --sphere 0,0,30,10 --json",
            sourceOptions() +
                Options{{"--sphere", "X,Y,Z,RADIUS", "The region"},
                        {"--mask", "VOLUME",
                         "... or a label map, on any grid: NIfTI, NRRD, a folder of those, SEG or RTSTRUCT"},
                        {"--all", "", "Each of its segments by itself"},
                        {"--dvh", "", "Of a dose: with the figures of each one's dose-volume histogram"},
                        {"--curves", "FILE", "Write those histograms as CSV"},
                        {"--label", "N", "Which of its labels [all but 0]"},
                        {"--threshold-percent", "P", "Only what is connected to the maximum, and reaches P% of it"},
                        {"--suv", "", "In body-weight SUV, with the peak in 1 ml"},
                        {"--weight", "KG", "In place of the file's"},
                        {"--plot", "ID", "Of a scene: that measurement's profile or time curve, as CSV"},
                        {"--json", "", "As JSON"}},
            measure};
}

}  // namespace trivox::cli
