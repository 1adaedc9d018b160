#pragma once

#include <wx/frame.h>

#include "views/shell/sharing.h"
#include "views/shell/workstation.h"

namespace trivox::views {

class ViewArea;

/// The one window.
class MainFrame : public wxFrame {
public:
    explicit MainFrame(std::optional<Backend> forcedBackend);
    ~MainFrame() override;

    Workstation& workstation() { return workstation_; }

    /// Once, before it is shown.
    void createControls();

private:
    std::vector<Action> windowActions();
    void createContent();
    void turnPage();
    void escape();

    Workstation workstation_;
    ShareControls sharing_;
    ViewArea* area_ = nullptr;
};

}  // namespace trivox::views
