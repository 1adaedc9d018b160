#pragma once

#include "io/dicom/header.h"
#include "study/catalogue.h"

namespace trivox::dicom {

/// Makes display sets of `files`, each by the handler of its kind; those without pixels have no loader. Files that end
/// up in none are added to `skipped`.
std::vector<DisplaySet> assemble(const std::vector<FilePtr>& files, std::vector<SkippedFile>& skipped);

}  // namespace trivox::dicom
