#pragma once

#include "library/study_list.h"
#include "pacs/search.h"
#include "scene/hanging/reading.h"

namespace trivox {

/// More are a click away, in the patient's timeline or on the server.
inline constexpr std::size_t kMostPriorsUnasked = 3;

/// Adds the latest studies of the list that could be priors of the study that holds `member`; if that is null, of the
/// latest one. Returns what the user should know. Throws Cancelled.
std::vector<std::string> addListedPriors(const library::StudyList& list, const DisplaySetPtr& member,
                                         Catalogue& catalogue, Job& job);

/// The same studies of a server, the latest first. Throws FileError and Cancelled.
std::vector<pacs::RemoteStudy> priorsOnServer(const pacs::Server& server, const Reading& reading, Job& job);

}  // namespace trivox
