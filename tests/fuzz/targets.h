#pragma once

#include <string_view>

#include "core/files.h"
#include "io/dicom/charset.h"
#include "io/dicom/mosaic.h"
#include "io/formats/formats.h"
#include "io/formats/netcdf_size.h"
#include "io/mesh_file.h"
#include "io/presets/exchange.h"
#include "io/scan.h"

namespace trivox::test {

// Whatever the bytes, each of these returns: a refusal is fine, and anything else that goes wrong is a fault.

/// Formats are recognised by content, so the seeds decide which parser this exercises.
inline void readAsVolume(std::string_view bytes, const Path& scratchFile) try {
    constexpr std::uint64_t kMostVoxels = 1 << 20;
    if (looksLikeMinc(bytes)) return;  // That parser is libminc's.
    OutputFile file(scratchFile);
    file.write(bytes);
    file.commit();
    Job job;
    for (const SeriesPtr& series : scanPaths({scratchFile}, job).series) {
        if (voxelCount(series->geometry.size()) * series->frameCount <= kMostVoxels)
            series->load(series->frameCount - 1, job).volume->cellRanges();
    }
} catch (const FileError&) {
    return;
}

/// The parsers that take bytes rather than a file.
inline void readAsText(std::string_view bytes) try {
    const std::size_t lineEnd = std::min(bytes.find('\n'), bytes.size());
    dicom::decodeText(bytes.substr(lineEnd), bytes.substr(0, lineEnd));
    dicom::parseCsaHeader(bytes);
    netcdfFileBytes(bytes);
    Job job;
    try {
        parseStl(bytes, "fuzz", job);
    } catch (const FileError&) {
        parseAnyPresets(bytes, "fuzz");
    }
} catch (const FileError&) {
    return;
}

}  // namespace trivox::test
