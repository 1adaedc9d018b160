#pragma once

#include <string_view>

#include "core/scratch_folder.h"
#include "io/scan.h"

namespace trivox {

bool looksLikeZip(std::string_view head);

/// The files of a zip archive, for as long as this lives.
class UnpackedArchive {
public:
    /// Entries that cannot be unpacked are added to `skipped`. Throws FileError or Cancelled.
    UnpackedArchive(const Path& archive, std::vector<SkippedFile>& skipped, Job& job);

    const Path& archive() const { return archive_; }
    const Path& folder() const { return folder_.path(); }
    /// With the folder's name replaced by the archive's, as the user knows it.
    std::string asInArchive(std::string text) const;

private:
    void unpack(std::vector<SkippedFile>& skipped, Job& job);

    Path archive_;
    ScratchFolder folder_;
};

}  // namespace trivox
