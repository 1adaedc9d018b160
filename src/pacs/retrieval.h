#pragma once

#include <functional>

#include "pacs/search.h"
#include "pacs/series_folder.h"

namespace trivox::pacs {

/// What came of one series.
struct Fetched {
    RemoteSeries series;
    Path folder;
    std::size_t heldCount = 0;
    std::size_t newCount = 0;
    std::size_t correctedCount = 0, withdrawnCount = 0;
    std::optional<std::size_t> totalCount = {};  ///< Where the server tells.
    bool isComplete = false;
    std::string remark = {};  ///< The server's, on what is missing.
};

struct Retrieval {
    std::string studyUid;
    std::vector<std::string> seriesUids = {};  ///< None for all.
    std::string firstSeriesUid = {};           ///< Otherwise the largest comes first.
    Path folder = {};                          ///< Each series gets a folder in there.
    Room room = {};
    std::function<void(const Fetched&)> onSeries = {};
    /// A sentence on files that were replaced or removed.
    std::function<void(const std::string&)> onCorrection = {};
};

/// Fetches what the folder lacks, replaces what the server has corrected and removes what it has withdrawn, touching no
/// file but a retrieval's own. Throws FileError when the connection fails and, in the end, when a series is
/// incomplete; and Cancelled. What has arrived stays.
void retrieve(const Server& server, const Retrieval& retrieval, Job& job);

enum class Holding { Nothing, Part, All };
/// How much of a series is in a study's folder.
Holding holdingOf(const Path& studyFolder, const RemoteSeries& series);

}  // namespace trivox::pacs
