#pragma once

#include "io/dicom/header.h"

namespace trivox::dicom {

/// Decodes a JPEG 2000 or HTJ2K stream, bare or in a JP2 wrapper, to interleaved samples of `format.bitsAllocated`
/// bits. Their sign is left to the caller, since a stream may contradict the header. Throws FileError.
std::vector<std::byte> decodeJpeg2000(const Path& path, std::string_view stream, const PixelFormat& format);

}  // namespace trivox::dicom
