#pragma once

#include "views/viewport/view_area.h"

namespace trivox::views {

/// Asks what to capture and at what size, then saves or copies it in the background.
void askForScreenshot(ViewArea& area, Workstation& workstation);

/// Copies the active view as it stands on the screen, without identity.
void copyActiveView(const ViewArea& area, Workstation& workstation);

/// Saves the active view without crosshair and identity. It asks for a name once per study, and then counts on.
class KeyImages {
public:
    void save(ViewArea& area, Workstation& workstation);

private:
    std::string study_;
    Path first_;
    std::set<Path> taken_;  ///< Some may not be written yet.
};

/// Each study is offered a name of its own, so that none goes on with another's numbers.
std::string keyImageNameOf(const Scene& scene);

}  // namespace trivox::views
