#pragma once

#include "study/display_set.h"

namespace trivox {

class Session;

/// What a click on a listed object does, as a task and one undo step. A presentation state is applied; key objects
/// and a report's measurements become key images; a document gets a viewport; a registration is applied to the two
/// series that it joins; structures become segments.
void openObject(Session& session, const DisplaySetPtr& object);

}  // namespace trivox
