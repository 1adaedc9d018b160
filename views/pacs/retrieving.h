#pragma once

#include "pacs/retrieval.h"
#include "session/session.h"

namespace trivox::views {

/// Into the store, in the background. The first series opens, or comes beside the open one, as soon as it is whole;
/// the others join the list.
void retrieveAndShow(Session& session, const pacs::Server& server, double storeGb, pacs::Retrieval retrieval,
                     bool compares);

/// The store's folders that the scene or the list of series draws on.
std::set<Path> storedStudiesInUse(const Session& session);
/// Keeps every window from evicting the stored studies that this one has open.
void holdOpenStudies(Session& session);

}  // namespace trivox::views
