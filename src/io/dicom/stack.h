#pragma once

#include "io/dicom/header.h"

namespace trivox::dicom {

/// One image and the file that holds it.
struct Slice {
    FilePtr file;
    const Image* image = nullptr;
};

/// Decodes the slices, in the order of `geometry`, on all cores. Throws FileError or Cancelled.
LoadedFrame loadStack(const std::vector<Slice>& slices, const Geometry& geometry, Job& job);

}  // namespace trivox::dicom
