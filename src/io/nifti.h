#pragma once

#include <optional>
#include <string_view>

#include "volume/series.h"

namespace trivox {

/// Whether a file that starts with `head` (unpacked) is a NIfTI-1, NIfTI-2 or Analyze 7.5 header.
bool looksLikeNifti(std::string_view head);

/// The header that belongs to the .img half of a pair, if it exists.
std::optional<Path> niftiHeaderFor(const Path& imageFile);

/// Throws FileError.
Series readNifti(const Path& path);

}  // namespace trivox
