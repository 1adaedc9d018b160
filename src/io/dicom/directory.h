#pragma once

#include <string>
#include <vector>

#include "core/error.h"

namespace trivox::dicom {

/// Whether this is a DICOMDIR, whatever its name.
bool isDirectoryFile(const Path& path);

/// The files that a DICOMDIR lists, each as the names from its folder down. Throws FileError.
std::vector<std::vector<std::string>> listedFiles(const Path& path);

}  // namespace trivox::dicom
