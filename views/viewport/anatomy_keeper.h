#pragma once

#include "render/plan/request.h"
#include "session/session.h"

namespace trivox::views {

/// Finds the parts that the 3D views' looks need, in the background. Cancelling that takes them out of the look.
void keepAnatomyReady(Session& session);

/// So that the picture does not wait, nor the slices behind it.
void dropUnreadyAnatomy(Request& request);

}  // namespace trivox::views
