#pragma once

#include "io/dicom/header.h"

namespace trivox::dicom {

/// One image and the file that holds it.
struct Slice {
    FilePtr file;
    const Image* image = nullptr;

    Placement placement() const { return image->placement.value_or(Placement{}); }
    Vec2 spacingMm() const { return image->spacingMm.value_or(Vec2(1, file->pixelAspect)); }
};

/// Parallel slices of one size, in order along their normal.
using Slices = std::vector<Slice>;

/// Throws FileError when they span no volume, or one past the limits.
Geometry geometryOf(const Slices& slices);

/// Decodes on all cores. A slice that cannot be decoded leaves a gap and a warning. Throws FileError when none can, and
/// Cancelled.
LoadedFrame loadStack(const Slices& slices, Job& job);

}  // namespace trivox::dicom
