#pragma once

#include "io/dicom/header.h"

namespace trivox::dicom {

/// Decodes one RLE frame (PS3.5 annex G) to interleaved samples. DCMTK's decoder trusts the segments' offsets, and
/// reads outside the frame when they are damaged. Throws FileError.
std::vector<std::byte> decodeRle(const Path& path, std::string_view stream, const PixelFormat& format);

}  // namespace trivox::dicom
