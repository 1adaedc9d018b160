#pragma once

#include <map>

#include "io/dicom/header.h"

namespace trivox::dicom {

class Attributes;

/// The values in a Siemens CSA header, by name. Whatever follows a fault in it is left out.
std::map<std::string, std::vector<std::string>> parseCsaHeader(std::string_view bytes);

inline constexpr std::string_view kUihCreator = "Image Private Header";

/// The slices of a Siemens mosaic or a UIH grid; of any other image, itself. Throws FileError.
std::vector<ImageHeader> tilesOf(const Path& path, const Attributes& data, const ImageHeader& whole);

}  // namespace trivox::dicom
