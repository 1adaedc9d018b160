#pragma once

#include "io/formats/picture_codecs.h"
#include "io/scan.h"

namespace trivox {

/// Stacks the pictures of one folder that have the same shape and differ only in the numbers in their names, in the
/// order given. A file of several pages is a stack by itself. Files that end up in none are added to `skipped`.
std::vector<DisplaySet> stackPictures(const std::vector<PictureFile>& files, std::vector<SkippedFile>& skipped);

}  // namespace trivox
