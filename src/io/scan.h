#pragma once

#include <vector>

#include "volume/series.h"

namespace trivox {

/// A file that gave no image, and why.
struct SkippedFile {
    Path path;
    std::string reason;
    std::string remedy;
    bool isFault = true;  ///< False for a file that was never meant to be an image.
};

/// What some paths hold. Every file is part of a series or listed as skipped.
struct Scan {
    std::vector<SeriesPtr> series;
    std::vector<SkippedFile> skipped;
};

/// Reads the headers of files, folders (recursively) and `phantom:NAME`s. Throws FileError when they hold no
/// series at all, and Cancelled.
Scan scanPaths(const std::vector<Path>& paths, Job& job);

/// The series with the most voxels per frame. `scan` must hold one.
SeriesPtr largestSeries(const Scan& scan);

}  // namespace trivox
