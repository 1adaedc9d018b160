#pragma once

#include <vector>

#include "study/catalogue.h"

namespace trivox {

inline constexpr std::size_t kMaxFiles = 1'000'000;
inline constexpr int kMaxFolderDepth = 64;

/// A file of this name stands beside the images of a series that was retrieved only in part.
inline constexpr const char* kIncompleteMarker = "INCOMPLETE.trivox.txt";
bool isMarkedIncomplete(const Path& folder);
/// Begins the name of an image that is still being retrieved.
inline constexpr const char* kArrivingPrefix = ".arriving-";

/// One file, in none of the formats; it may be raw voxels.
class UnknownFormat : public FileError {
public:
    using FileError::FileError;
};

/// Reads the headers of files, folders (recursively), DICOMDIRs, zip archives and `phantom:NAME`s. Throws FileError
/// when they hold no series at all, and Cancelled. A long scan calls `onPartial` now and then with what it has so far.
Catalogue scanPaths(const std::vector<Path>& paths, Job& job, const std::function<void(Catalogue)>& onPartial = {});

/// The same, but objects without pixels are enough.
Catalogue listPaths(const std::vector<Path>& paths, Job& job, const std::function<void(Catalogue)>& onPartial = {});

/// Throws FileError when that is all that they hold.
void requireImages(const std::vector<Path>& paths, const Catalogue& catalogue);

/// Fills in what a format without names leaves open, and adds the warnings that every format shares.
DisplaySetPtr completed(DisplaySet displaySets);

}  // namespace trivox
