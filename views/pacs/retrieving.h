#pragma once

#include "pacs/retrieval.h"
#include "views/workstation.h"

namespace trivox::views {

/// Into the store, in the background. The first series opens, or comes beside the open one, as soon as it is whole;
/// the others join the list.
void retrieveAndShow(Workstation& workstation, const pacs::Server& server, double storeGb, pacs::Retrieval retrieval,
                     bool compares);

/// The store's folders that the scene or the list of series draws on.
std::set<Path> storedStudiesInUse(const Workstation& workstation);
/// Keeps every window from evicting the stored studies that this one has open.
void holdOpenStudies(Workstation& workstation);

}  // namespace trivox::views
