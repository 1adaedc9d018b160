#pragma once

#include <functional>
#include <vector>

#include "views/shell/workstation.h"

class wxFrame;
class wxKeyEvent;
class wxWindow;

namespace trivox::views {

/// The further windows of the session, each meant for a monitor of its own, and where all windows stood last time.
class MonitorWindows {
public:
    /// Places the main window, and tells the session how much room there will be. `onKey` gets the further windows'
    /// keys.
    MonitorWindows(wxFrame* main, Workstation& workstation, std::function<void(wxKeyEvent&)> onKey);

    std::vector<Action> actions();
    /// Opens those of last time whose monitors are there.
    void reopen();
    void remember() const;

private:
    void show(const WindowPlace& place);
    void add();
    void close(std::size_t index);
    void hangAgain() const;

    wxFrame* main_;
    Workstation& workstation_;
    std::function<void(wxKeyEvent&)> onKey_;
    /// They are hidden rather than destroyed, since their controls follow the session for as long as it lives.
    std::vector<wxFrame*> frames_;
    std::size_t shownCount_ = 0;
    std::vector<WindowPlace> remembered_;
    std::vector<WindowPlace> unplugged_;  ///< Kept for the day when their monitors are back.
};

/// Names the monitor that a window is on, for what the user has measured on it.
std::string monitorNameOf(const wxWindow* window);

}  // namespace trivox::views
