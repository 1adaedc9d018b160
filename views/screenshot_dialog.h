#pragma once

#include "views/view_area.h"

namespace trivox::views {

/// Asks what to capture and at what size, then saves or copies it in the background.
void askForScreenshot(ViewArea& area, Workstation& workstation);

/// Copies the active view as it stands on the screen, without identity.
void copyActiveView(const ViewArea& area, Workstation& workstation);

}  // namespace trivox::views
