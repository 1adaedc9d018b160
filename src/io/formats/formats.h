#pragma once

#include <optional>
#include <string_view>

#include "io/samples.h"
#include "volume/series.h"

namespace trivox {

// Formats that hold one series per header; each has its own source file. `head` is the start of a file, unpacked for
// NIfTI and MRC. The readers look at headers only, and throw FileError.

/// NIfTI-1, NIfTI-2 or Analyze 7.5.
bool looksLikeNifti(std::string_view head);
Series readNifti(const Path& path);
/// The header that belongs to the .img half of a pair, if it exists.
std::optional<Path> niftiHeaderFor(const Path& imageFile);

bool looksLikeNrrd(std::string_view head);
Series readNrrd(const Path& path);

bool looksLikeMetaImage(std::string_view head);
Series readMetaImage(const Path& path);

bool looksLikeMrc(std::string_view head);
Series readMrc(const Path& path);

/// Any netCDF or HDF5 file does.
bool looksLikeMinc(std::string_view head);
Series readMinc(const Path& path);

bool looksLikeVtk(std::string_view head);
Series readVtk(const Path& path);

/// What a header must say about the voxels that follow it: little-endian, columns fastest, frame after frame.
struct VolumeLayout {
    Grid grid;
    int frameCount = 1;
    SampleType type = SampleType::UInt8;
    bool isColour = false;
    bool hasOrientation = true;
    bool hasSpacing = true;
};

std::string niftiHeader(const VolumeLayout& layout);
/// For data in gzip.
std::string nrrdHeader(const VolumeLayout& layout);

}  // namespace trivox
