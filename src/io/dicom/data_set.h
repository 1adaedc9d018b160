#pragma once

#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcfilefo.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/error.h"

namespace trivox::dicom {

/// Parses a file, leaving large values on the disk. Throws FileError.
std::unique_ptr<DcmFileFormat> openFile(const Path& path);

/// Typed, forgiving access to the attributes of a data set or sequence item. Absent and empty are the same.
class Attributes {
public:
    explicit Attributes(DcmItem* item = nullptr) : item_(item) {}

    bool has(const DcmTagKey& tag) const;
    /// All values with their backslashes, trimmed, in the file's own character set.
    std::string text(const DcmTagKey& tag) const;
    /// Empty when any value is not a finite number.
    std::vector<double> numbers(const DcmTagKey& tag) const;
    std::optional<double> number(const DcmTagKey& tag) const;
    int integer(const DcmTagKey& tag, int otherwise = 0) const;

private:
    DcmElement* find(const DcmTagKey& tag) const;

    DcmItem* item_;
};

}  // namespace trivox::dicom
