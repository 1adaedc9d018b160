#pragma once

#include <vector>

#include "core/job.h"
#include "io/scan.h"
#include "pacs/server.h"

namespace trivox::pacs {

struct Sent {
    std::size_t count = 0;
    std::vector<SkippedFile> skipped;   ///< A fault is a DICOM file that was damaged or refused.
    std::vector<std::string> warnings;  ///< The server's, on what it stored.

    /// Throws a FileError that tells of the first fault, if there is one.
    void throwFaults() const;
};

/// Sends every DICOM object in some files, folders and zip archives, unchanged. Throws FileError and Cancelled.
Sent send(const Server& server, const std::vector<Path>& paths, Job& job);

}  // namespace trivox::pacs
