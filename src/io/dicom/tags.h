#pragma once

#include <string>
#include <vector>

#include "core/error.h"

namespace trivox::dicom {

struct TagRow {
    int depth = 0;  ///< Within sequences.
    std::string tag;
    std::string name;
    std::string type;
    std::string value;  ///< Printable UTF-8, shortened.
};

/// Every attribute of a file, for people to read. Unless `showsIdentity`, the values of names, dates, private
/// attributes and the patient's and the institution's are withheld. Throws FileError.
std::vector<TagRow> listTags(const Path& path, bool showsIdentity);

}  // namespace trivox::dicom
