#pragma once

#include "views/workstation.h"

namespace trivox::views {

/// Filters volumes in the background as the scene asks, and holds the results. Cancelling switches the filter off.
void keepFiltersReady(Workstation& workstation);

/// Leaves out the filters that are not ready, which the renderer would otherwise stop for.
void dropUnreadyFilters(Request& request);

}  // namespace trivox::views
