#include <fmt/format.h>

#include "cli/progress.h"
#include "cli/source.h"
#include "core/text.h"
#include "workflows/outside_tools.h"

namespace trivox::cli {
namespace {

void listTools(const Arguments& /*arguments*/) {
    const OutsideTools tools = OutsideTools::read();
    for (const FileError& fault : tools.faults) printWarnings({fault.what()});
    for (const OutsideTool& tool : tools.all)
        fmt::print("{:<24} {:<7} {}\n", printable(tool.id),
                   OutsideTool::kGivesNames[static_cast<std::size_t>(tool.gives)], tool.name);
    if (tools.all.empty())
        fmt::print(stderr, "note: {} describes no tool\n", printable(OutsideTools::folder().string()));
}

void runTool(const Arguments& arguments) {
    const OutsideTool tool = OutsideTools::read().named(arguments.text("TOOL"));
    const Path out = arguments.text("--output");
    const bool givesLabels = tool.gives == OutsideTool::Gives::Labels;
    if (givesLabels && !segmentFormatOf(out))
        arguments.reject("--output", "a name that ends in .nii, .nii.gz, .nrrd, .dcm or /");
    const LoadedSeries series = loadSource(arguments).series();
    printWarnings(withProgress([&](Job& job) {
        if (!givesLabels) return writeVolumeFromTool(tool, series, out, job);
        ReadSegments read = segmentsFromTool(tool, series, job);
        std::ranges::move(writeSegments(out, *segmentFormatOf(out), series, read.segments, job),
                          std::back_inserter(read.warnings));
        return read.warnings;
    }));
}

}  // namespace

Subcommand toolsCommand() {
    return {"tools", "List the outside tools that you have described", "Example:\n  trivox-cli tools", {}, listTools};
}

Subcommand toolCommand() {
    return {"tool", "Run an outside tool on a series",
            "The program gets the voxels and their geometry, and no identity.\n\nExample:\n  trivox-cli tool "
            "dense-bone phantom:head -o bone.seg.nrrd",
            Options{{"TOOL", "TOOL", "Its file's name, without .tool.json", Option::Count::Required}} +
                sourceOptions() +
                Options{{"-o,--output", "OUT", "NIfTI or NRRD; for labels also .dcm, or a folder/",
                         Option::Count::Required}},
            runTool};
}

}  // namespace trivox::cli
