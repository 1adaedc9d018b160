#pragma once

#include "io/tool_file.h"
#include "workflows/segment_files.h"

namespace trivox {

/// Those that files in the user's folder describe. Nothing else can name a program.
struct OutsideTools {
    std::vector<OutsideTool> all;
    std::vector<FileError> faults;  ///< Of files that were left out.

    static Path folder();
    static OutsideTools read();
    /// By its id or its name. Throws FileError.
    const OutsideTool& named(const std::string& name) const;
};

/// Whether it is a grey volume of one of the tool's modalities, or of none that is known.
bool suits(const OutsideTool& tool, const LoadedSeries& series);

// The program gets the series' voxels and geometry, and nothing else. These throw FileError and Cancelled.

ReadSegments segmentsFromTool(const OutsideTool& tool, const LoadedSeries& series, Job& job);
/// As NIfTI or NRRD. Returns what the user should know.
std::vector<std::string> writeVolumeFromTool(const OutsideTool& tool, const LoadedSeries& series, const Path& path,
                                             Job& job);

}  // namespace trivox
