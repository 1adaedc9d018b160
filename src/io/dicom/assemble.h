#pragma once

#include "io/dicom/header.h"
#include "io/scan.h"

namespace trivox::dicom {

/// Sorts the images of `files` into volumes by their positions. Files that end up in none are added to `skipped`.
std::vector<DisplaySet> assemble(const std::vector<FilePtr>& files, std::vector<SkippedFile>& skipped);

}  // namespace trivox::dicom
