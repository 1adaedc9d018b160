#pragma once

#include <string_view>

#include "io/scan.h"

namespace trivox {

bool looksLikeZip(std::string_view head);

/// The files of a zip archive, in a folder of the cache that only its owner can read and that goes when this does.
class UnpackedArchive {
public:
    /// Entries that cannot be unpacked are added to `skipped`. Throws FileError or Cancelled.
    UnpackedArchive(const Path& archive, std::vector<SkippedFile>& skipped, Job& job);
    ~UnpackedArchive();
    UnpackedArchive(const UnpackedArchive&) = delete;
    UnpackedArchive& operator=(const UnpackedArchive&) = delete;

    const Path& archive() const { return archive_; }
    const Path& folder() const { return folder_; }
    /// With the folder's name replaced by the archive's, as the user knows it.
    std::string asInArchive(std::string text) const;

private:
    void unpack(std::vector<SkippedFile>& skipped, Job& job);

    Path archive_;
    Path folder_;
};

}  // namespace trivox
