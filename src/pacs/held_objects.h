#pragma once

#include <vector>

#include "pacs/search.h"

namespace trivox::pacs {

/// A file that a retrieval wrote. It is known by its name and its folder's, which are digests of the UIDs in it.
struct HeldObject {
    Path file;
    std::string instanceUid, seriesUid;
    Identity identity;
    std::string accession, studyDescription;

    /// Whether the server now files the study under other names.
    bool contradicts(const RemoteStudy& study) const;
};

/// Those of one study in a series' folder, or the first `most`. Files of the user's, and damaged ones, are not among
/// them. Throws Cancelled.
std::vector<HeldObject> heldObjectsIn(const Path& seriesFolder, const std::string& studyUid, Job& job,
                                      std::size_t most = SIZE_MAX);

}  // namespace trivox::pacs
