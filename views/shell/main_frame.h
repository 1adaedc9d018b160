#pragma once

#include <wx/frame.h>

#include "views/shell/monitor_windows.h"
#include "views/shell/sharing.h"
#include "views/shell/side_panel.h"
#include "views/shell/workstation.h"

namespace trivox::views {

class ViewArea;

/// The main window.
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
    void handleKey(wxKeyEvent& event, bool hasMenuBar);
    void escape();

    Workstation workstation_;
    ShareControls sharing_;
    MonitorWindows monitorWindows_;
    ViewArea* area_ = nullptr;
    std::optional<SidePanel> sidePanel_;
};

}  // namespace trivox::views
