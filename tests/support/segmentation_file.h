#pragma once

#include "tests/support/scan_files.h"

namespace trivox::test {

/// A binary DICOM SEG on a grid with square axes. Each segment is where its field is above 0; empty frames are left
/// out.
void writeSegmentation(const Path& path, const Grid& grid, const std::vector<std::pair<std::string, Field>>& segments,
                       Tags tags = {});

}  // namespace trivox::test
