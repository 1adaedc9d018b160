#pragma once

#include "pacs/retrieval.h"
#include "session/session.h"

namespace trivox::views {

/// Into the store, in the background. The first series opens, or comes beside the open one, as soon as it is whole;
/// the others join the list. When all are there, the study is hung, and the priors that its protocol wants follow.
void retrieveAndShow(Session& session, const pacs::Server& server, double storeGb, pacs::Retrieval retrieval,
                     bool compares);

/// The priors of the open study that are not listed yet, likewise. The study is hung again with them, unless the user
/// has begun on it and has not asked.
void retrievePriors(Session& session, const pacs::Server& server, double storeGb, bool isAsked);

/// The store's folders that the scene or the list of series draws on.
std::set<Path> storedStudiesInUse(const Session& session);
/// Keeps every window from evicting the stored studies that this one has open.
void holdOpenStudies(Session& session);

}  // namespace trivox::views
