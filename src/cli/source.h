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
    VolumePtr volume;
};

/// Loads the chosen frame, and prints its warnings to standard error.
Source loadSource(const Arguments& arguments);

}  // namespace trivox::cli
