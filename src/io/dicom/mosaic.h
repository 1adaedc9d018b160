#pragma once

#include <map>

#include "io/dicom/header.h"

namespace trivox::dicom {

class Attributes;

/// The values in a Siemens CSA header, by name. Whatever follows a fault in it is left out.
std::map<std::string, std::vector<std::string>> parseCsaHeader(std::string_view bytes);

/// Cuts the one image of a Siemens mosaic into its slices. Throws FileError.
std::vector<Image> tilesOfMosaic(const Path& path, const Attributes& data, const Image& whole);

}  // namespace trivox::dicom
