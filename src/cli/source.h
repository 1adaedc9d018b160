#pragma once

#include "cli/command.h"
#include "io/scan.h"

namespace trivox::cli {

/// PATH and what is needed to read it.
Options pathOptions();
/// The same, and the choice of one series and frame.
Options sourceOptions();

Scan scanSource(const Arguments& arguments);

struct Source {
    SeriesPtr series;
    int frame = 0;
    LoadedFrame loaded;
};

// These print the warnings to standard error.

/// Leaves `loaded` empty.
Source chooseSource(const Arguments& arguments);
Source loadSource(const Arguments& arguments);
/// The first frame of the largest series at another path.
Source loadOtherSource(const Arguments& arguments, const Path& path);
void printWarnings(const std::vector<std::string>& warnings);

}  // namespace trivox::cli
