#pragma once

#include "io/dicom/header.h"

namespace trivox::dicom {

class Attributes;

/// Adds the segments of a Segmentation object to a file whose images are described. Those that share pixels go into
/// different frames, which may take reading the pixels. Throws FileError.
void describeSegments(const Attributes& data, File& file);

/// Its voxels hold segment numbers. Slices that the file leaves out are empty. Throws FileError.
DisplaySet segmentationOf(const FilePtr& file);

}  // namespace trivox::dicom
