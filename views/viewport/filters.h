#pragma once

#include "session/session.h"

namespace trivox::views {

/// Filters volumes in the background as the scene asks, and holds the results. Cancelling switches the filter off.
void keepFiltersReady(Session& session);

/// Leaves out the filters that are not ready, which the renderer would otherwise stop for.
void dropUnreadyFilters(Request& request);

}  // namespace trivox::views
