#pragma once

#include <optional>
#include <vector>

#include "views/shell/workstation.h"

class wxSimplebook;
class wxSizer;
class wxToggleButton;
class wxWindow;

namespace trivox::views {

/// The pages at the right, and the rail of buttons that opens them. It stays shut until the user or their work asks.
class SidePanel {
public:
    enum Page { Measure, Findings, Segments, Layers, Volume, Light, View, Clip, Mesh };

    /// Adds its windows to `row`, which is `parent`'s.
    SidePanel(wxWindow* parent, wxSizer* row, Workstation& workstation);

    /// Opens it and gives it the keys; if it has them, turns to the next page.
    void enter();

private:
    /// What tells that a kind of work has begun.
    struct Seen {
        int generation = 0;
        std::optional<Hanging> hanging = {};
        std::size_t layers = 0, annotations = 0;
        int curve = 0;
        bool awaitsMeasurement = true;
        bool is3dAlone = false;
        std::optional<Layer> volume = {};  ///< Without voxels.
        int segment = 0;
        bool hasSegmentTool = false;
        std::size_t observations = 0;  ///< Of findings.
    };

    void choose(Page page);
    std::optional<Page> pageOfNewWork();
    void follow();

    Workstation& workstation_;
    wxSimplebook* book_;
    wxWindow* rail_;
    wxWindow* sash_ = nullptr;
    std::vector<wxToggleButton*> buttons_;
    bool isOpen_ = false;
    bool wasShutByUser_ = false;
    Seen seen_;
};

}  // namespace trivox::views
