#pragma once

#include "views/shell/workstation.h"

class wxWindow;

namespace trivox::views {

class Sharing;

/// Sharing the views with browsers. Its bar says, for as long as that lasts, who is connected.
class ShareControls {
public:
    ShareControls(wxWindow* frame, Workstation& workstation);

    std::vector<Action> actions() const;
    wxWindow* createBar(wxWindow* parent) const;

private:
    std::shared_ptr<Sharing> sharing_;
};

}  // namespace trivox::views
