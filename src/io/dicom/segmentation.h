#pragma once

#include "io/dicom/header.h"

namespace trivox::dicom {

class Attributes;

/// Adds the segments of a Segmentation object to a file whose images are described. Throws FileError.
void describeSegments(const Attributes& data, File& file);

/// Their voxels hold segment numbers. Slices that the file leaves out are empty, and segments that share pixels go into
/// different frames, which may take reading the pixels. Frames without positions lie on those of `images` that they
/// were derived from, and give one display set for each that has no position either. Throws FileError.
std::vector<DisplaySet> segmentationsOf(const File& file, const std::vector<FilePtr>& images);

}  // namespace trivox::dicom
