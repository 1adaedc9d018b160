#include "workflows/outside_tools.h"

#include "core/files.h"
#include "core/outside_program.h"
#include "core/scratch_folder.h"
#include "core/text.h"
#include "io/source_guard.h"
#include "io/volume_file.h"
#include "scene/model/series.h"

namespace trivox {
namespace {

constexpr const char* kTryItAlone = "Try the program by itself, and compare with its description.";

/// Returns what `read` makes of the result, for as long as that is there.
template <class Read>
auto readResultOf(const OutsideTool& tool, OutsideTool::Gives wanted, const LoadedSeries& series, Job& job,
                  const Read& read) {
    if (tool.gives != wanted)
        throw FileError(tool.name,
                        tool.gives == OutsideTool::Gives::Labels ? "it gives labels, and no volume"
                                                                 : "it gives a volume, and no labels",
                        "Use run-tool for labels, and run-tool-into for a volume.");
    if (!suits(tool, series))
        throw FileError(tool.name, "it is not meant for this series", "Choose a volume of one of its modalities.");
    const ScratchFolder scratch(tool.name);
    const Path output = scratch.path() / tool.output;
    madeFolder((scratch.path() / tool.input).parent_path());
    madeFolder(output.parent_path());
    const std::vector<std::string> warnings =
        writeVolume(scratch.path() / tool.input, *series.displaySet, series.volume, job);

    std::vector<std::string> command = tool.command;
    constexpr std::string_view kFolderMark = "{folder}";
    for (std::string& word : command) {
        if (const std::size_t at = word.find(kFolderMark); at != std::string::npos)
            word.replace(at, kFolderMark.size(), scratch.path());
    }
    job.beginStage("Running the outside tool", 0);
    if (const std::string failure = failureOfProgram(command, scratch.path(), tool.limitMinutes, job); !failure.empty())
        throw FileError(tool.name, failure, kTryItAlone);
    if (std::error_code ignored; !std::filesystem::exists(output, ignored))
        throw FileError(tool.name, "it wrote no " + printable(tool.output.string()), kTryItAlone);
    try {
        return read(scanPaths({output}, job), warnings);
    } catch (const FileError& error) {
        if (!error.path().native().starts_with(scratch.path().native())) throw;
        throw FileError(tool.name, "its result cannot be used: " + error.cause(), kTryItAlone);
    }
}

}  // namespace

Path OutsideTools::folder() {
    return configurationFolder() / "tools";
}

OutsideTools OutsideTools::read() {
    OutsideTools tools;
    for (const Path& file : filesEndingIn(folder(), kToolEnding)) {
        try {
            if (!isSafeFromOthers(file) || !isSafeFromOthers(folder()))
                throw FileError(file, "others can change it or its folder, and it names a program",
                                "Make both your own, with chmod o-w.");
            tools.all.push_back(toolOfText(readWholeFile(file, 1 << 20), file));
        } catch (const FileError& error) {
            tools.faults.push_back(error);
        }
    }
    return tools;
}

const OutsideTool& OutsideTools::named(const std::string& name) const {
    for (const auto field : {&OutsideTool::id, &OutsideTool::name}) {
        if (const auto found = std::ranges::find(all, name, field); found != all.end()) return *found;
    }
    for (const FileError& fault : faults) {
        if (fault.path().filename() == name + kToolEnding) throw FileError(fault);
    }
    throw FileError(name, "there is no such outside tool", "List them with trivox-cli tools.");
}

bool suits(const OutsideTool& tool, const LoadedSeries& series) {
    const DisplaySet& displaySet = *series.displaySet;
    return !displaySet.isColour && !series.partOffset && canReformat(displaySet) &&
           (tool.modalities.empty() || displaySet.modality.empty() ||
            std::ranges::count(tool.modalities, lowerCase(displaySet.modality), lowerCase) > 0);
}

ReadSegments segmentsFromTool(const OutsideTool& tool, const LoadedSeries& series, Job& job) {
    return readResultOf(tool, OutsideTool::Gives::Labels, series, job,
                        [&](const Catalogue& result, const std::vector<std::string>& warnings) {
                            ReadSegments read = readSegments(result, series, job);
                            read.warnings.insert(read.warnings.begin(), warnings.begin(), warnings.end());
                            for (Segment& segment : read.segments) {
                                if (result.displaySets.size() == 1 && segment.label >= 1 &&
                                    segment.label <= std::ssize(tool.labelNames))
                                    segment.name =
                                        firstBytes(tool.labelNames[segment.label - 1], Segment::kMostNameBytes);
                                segment.coding.algorithm = SegmentAlgorithm::Automatic;
                                segment.coding.algorithmName = tool.name;
                                // No file holds them any more, so they are work that must be saved.
                                segment.isAsRead = false;
                                segment.origin.clear();
                            }
                            return read;
                        });
}

std::vector<std::string> writeVolumeFromTool(const OutsideTool& tool, const LoadedSeries& series, const Path& path,
                                             Job& job) {
    if (!isVolumeFileName(path))
        throw FileError(path, "it is no name for a volume", "Let it end in .nii, .nii.gz or .nrrd.");
    refuseToOverwrite(path, *series.displaySet);
    return readResultOf(tool, OutsideTool::Gives::Volume, series, job,
                        [&](const Catalogue& result, std::vector<std::string> warnings) {
                            const DisplaySetPtr made = largestDisplaySet(result);
                            std::ranges::copy(made->warnings, std::back_inserter(warnings));
                            std::ranges::move(writeVolumeFile(path, *made, {0}, job), std::back_inserter(warnings));
                            return warnings;
                        });
}

}  // namespace trivox
