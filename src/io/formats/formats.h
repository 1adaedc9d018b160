#pragma once

#include <optional>
#include <string_view>

#include "io/samples.h"
#include "study/display_set.h"

namespace trivox {

/// A format that holds one series per header. Each has its own source file, and a place in the list in formats.cpp.
struct VolumeFormat {
    /// `head` is the start of a file.
    bool (*looksLike)(std::string_view head);
    /// Looks at the header only, and throws FileError.
    DisplaySet (*read)(const Path& path);
    bool mayBeGzipped = false;  ///< As a whole; `head` is then unpacked.
};

/// Null when the file is in none of them. Throws FileError.
const VolumeFormat* formatOf(const Path& path, const std::string& head);

/// The header that belongs to the .img half of a pair, if it exists.
std::optional<Path> niftiHeaderFor(const Path& imageFile);
/// Any netCDF or HDF5 file does.
bool looksLikeMinc(std::string_view head);

/// What a header must say about the voxels that follow it: little-endian, columns fastest, frame after frame.
struct VolumeLayout {
    Grid grid;
    int frameCount = 1;
    SampleType type = SampleType::UInt8;
    bool isColour = false;
    bool hasOrientation = true;
    bool hasSpacing = true;
    int niftiSpaceCode = 0;
    std::optional<NiftiFrameStep> frameStep = {};
    std::string notes = {};
    int layerCount = 1;           ///< Of labels that overlap. They vary fastest; for NRRD only.
    std::string labelTable = {};  ///< As the format has it.
};

std::string niftiHeader(const VolumeLayout& layout);
/// For data in gzip.
std::string nrrdHeader(const VolumeLayout& layout);

}  // namespace trivox
