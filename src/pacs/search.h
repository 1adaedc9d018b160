#pragma once

#include <optional>
#include <vector>

#include "core/job.h"
#include "pacs/server.h"
#include "study/display_set.h"

namespace trivox::pacs {

// These throw FileError and Cancelled.

/// What is empty does not narrow the search.
struct Query {
    std::string name;  ///< The starts of its parts, in order; or a pattern with * and ?.
    std::string patientId;
    std::string accession;
    std::string fromDate, toDate;  ///< YYYY-MM-DD or YYYYMMDD, both included.
    std::string modality;
    std::string studyUid;

    /// A sentence on what is wrong; empty when nothing is.
    std::string fault() const;
};

struct RemoteStudy {
    std::string uid;
    Identity identity;
    std::string time;  ///< HH:MM
    std::string accession, description, modalities;
    std::optional<int> seriesCount, instanceCount;
};

struct FoundStudies {
    std::vector<RemoteStudy> studies;  ///< The newest first.
    bool isCut = false;                ///< The server has more.
    std::vector<std::string> warnings = {};
};

struct RemoteSeries {
    std::string uid;
    std::optional<int> number, instanceCount;
    std::string modality, description;
};

inline constexpr std::size_t kUsualMostStudies = 1000;

void echo(const Server& server, Job& job);
FoundStudies findStudies(const Server& server, const Query& query, Job& job, std::size_t most = kUsualMostStudies);
std::optional<RemoteStudy> findStudy(const Server& server, const std::string& uid, Job& job);
/// The other studies with exactly the series' patient ID.
FoundStudies findPriors(const Server& server, const DisplaySet& open, Job& job);
/// In order of number.
std::vector<RemoteSeries> findSeries(const Server& server, const std::string& studyUid, Job& job);

}  // namespace trivox::pacs
