#include <fmt/core.h>

#include "cli/composition.h"
#include "cli/console_session.h"
#include "core/text.h"
#include "interaction/edits/segment_edits.h"
#include "scene/model/segments.h"
#include "scene/presentation/defaults.h"
#include "segmentation/tally.h"
#include "session/opening.h"
#include "workflows/open.h"
#include "workflows/segment_files.h"

namespace trivox::cli {
namespace {

/// Without the segmentations that lie beside it, which nobody asked for.
void openAlone(const Arguments& arguments, Session& session) {
    if (isSceneArgument(arguments)) return showScene(session, openSceneArgument(arguments));
    const Source source = loadSource(arguments);
    session.document.replace(sceneOf(readingLayerOf(source.displaySet, source.frame, source.loaded)));
}

void addFromFlags(const Arguments& arguments, Session& session) {
    for (const std::string& path : arguments.all("--from")) {
        const LoadedSeries base = session.scene().activeLayer();
        const ReadSegments read =
            withProgress([&](Job& job) { return readSegments(listSegmentPaths({path}, job), base, job); });
        printWarnings(read.warnings);
        session.document.apply("Add segments", [&](Scene& scene) {
            changeSegments(scene, base.displaySet, [&](Segmentation& all) {
                selectSegment(scene, base.displaySet, addSegments(all, read.segments));
            });
        });
    }
    for (const std::string& name : arguments.all("--auto")) {
        const auto* found = std::ranges::find(kAnatomyNames, lowerCase(name));
        session.interactor.runAsync(anatomyEdit(session.scene(), static_cast<Anatomy>(found - kAnatomyNames.begin())));
    }
    for (const std::vector<double>& n : arguments.lists("--lesion", 3, {6})) {
        const PatientPoint from{n[0], n[1], n[2]};
        const PatientPoint to = n.size() == 6 ? PatientPoint{n[3], n[4], n[5]} : from;
        session.interactor.runAsync(
            clickedSegmentEdit(session.scene(), midpointOf(from, to), glm::length(to - from) / 2, false));
    }
    for (const std::vector<double>& n : arguments.lists("--lumen", 3))
        session.interactor.runAsync(clickedSegmentEdit(session.scene(), {n[0], n[1], n[2]}, 0, true));
    for (const std::vector<double>& n : arguments.lists("--threshold", 2)) {
        session.run("segment-range", {n[0], n[1]});
        session.run("threshold-segment");
    }
}

void segment(const Arguments& arguments) {
    const Path out = arguments.text("--output");
    if (!arguments.has("--as") && !segmentFormatOf(out))
        arguments.reject("--output", "a name that ends in .nii, .nii.gz, .nrrd, .dcm or /");
    const SegmentFormat format =
        arguments.choiceOr("--as", kSegmentFormatNames, segmentFormatOf(out).value_or(SegmentFormat::Seg));
    if ((format == SegmentFormat::LabelMap) != (segmentFormatOf(out) == SegmentFormat::LabelMap))
        arguments.reject("--as", "a format that goes with the name");
    for (const std::string& name : arguments.all("--auto")) {
        if (std::ranges::count(kAnatomyNames, lowerCase(name)) == 0)
            arguments.reject("--auto", "body, lungs, airways or bone");
    }
    const auto isGiven = [&](const char* name) { return arguments.has(name); };
    if (std::ranges::none_of(std::array{"--auto", "--lesion", "--lumen", "--threshold", "--from", "--do"}, isGiven) &&
        !isSceneArgument(arguments))
        throw UsageError("give --auto, --lesion, --lumen, --threshold or --from, or a scene with segments");
    const std::vector<CommandCall> calls = callsArgument(arguments);
    ConsoleSession session(arguments);
    openAlone(arguments, session);
    try {
        addFromFlags(arguments, session);
        runCalls(calls, session);
    } catch (const NothingFound& error) {
        throw std::runtime_error(printable(arguments.text("PATH")) + ": " + error.what());
    }
    const LoadedSeries series = editedSeriesOf(session.scene());
    std::vector<Segment> segments;
    std::ranges::copy_if(series.segments(), std::back_inserter(segments),
                         [](const Segment& own) { return !own.isCut; });
    printWarnings(withProgress([&](Job& job) { return writeSegments(out, format, series, segments, job); }));
    for (const Segment& own : segments) {
        SegmentTally tally;
        tally.update(own, series.volume);
        fmt::print(
            "{:<4} {:<24} {}\n", own.label, own.name,
            series.displaySet->hasSpacing ? formatNumber(tally.volumeMl) + " ml" : counted(tally.voxels, "voxel"));
    }
}

}  // namespace

Subcommand segmentCommand() {
    constexpr auto kRepeated = Option::Count::Repeated;
    return {
        "segment", "Find, edit or convert segments",
        "They are written on PATH's own grid, and numbered in the order of the flags above. The left lung comes before "
        "the right.\n\n"
        "Example:\n  trivox-cli segment phantom:head --auto bone --lesion 33,30,36 -o head.seg.nrrd",
        sourceOptions() +
            Options{
                {"--from", "MASK", "A label map, a folder of them, a SEG or an RTSTRUCT; repeatable", kRepeated},
                {"--auto", "body|lungs|airways|bone", "Of a CT; repeatable", kRepeated},
                {"--lesion", "X,Y,Z[,X,Y,Z]", "At a point, or between the ends of a diameter; repeatable", kRepeated},
                {"--lumen", "X,Y,Z", "The vessel there; repeatable", kRepeated},
                {"--threshold", "LOW,HIGH", "All voxels in that range; repeatable", kRepeated},
                {"--do", "COMMAND", "Last, one of 'trivox-cli commands', such as 'segment-margin 5'; repeatable",
                 kRepeated},
                {"-o,--output", "FILE", "NIfTI, .seg.nrrd, .dcm, or a folder/ for a file each",
                 Option::Count::Required},
                {"--as", "labels|seg|rtstruct|folder",
                 "[by the name; a .dcm is a SEG unless it has 'struct' or 'rtss' in it]"}},
        segment};
}

}  // namespace trivox::cli
