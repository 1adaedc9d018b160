#pragma once

#include <wx/window.h>

#include "interaction/view_mapping.h"
#include "views/viewport/view_canvas.h"

namespace trivox::views {

/// Holds a canvas for each viewport of one monitor, and lays them out as the screen's cells say. Dividers and empty
/// cells are its own.
class ViewArea : public wxWindow {
public:
    ViewArea(wxWindow* parent, Workstation& workstation, int monitor);

    /// In logical pixels.
    PixelSize layoutSize() const;
    PixelSize activeViewSize() const;
    std::optional<std::size_t> cellAt(const wxPoint& onScreen) const;
    void markCell(std::optional<std::size_t> cell);

private:
    struct DividerDrag {
        Screen before;
        Divider divider;
    };

    void follow();
    void bindPointer();
    wxRect placeOf(std::size_t cell) const;
    std::optional<Divider> dividerAt(const Vec2& position) const;
    void dragTo(const Vec2& position);
    void showCellMenu(std::size_t cell);
    void paintEmpty(cairo_t* cairo) const;
    void paintGaps(cairo_t* cairo) const;

    Workstation& workstation_;
    int monitor_;
    std::map<ViewportId, ViewCanvas*> canvases_;
    Screen painted_;
    std::optional<DividerDrag> drag_;
    std::optional<std::size_t> marked_;
};

/// That of the active viewport's monitor.
ViewArea* activeAreaOf(const Session& session);
/// In any window.
std::optional<std::size_t> cellAt(const wxPoint& onScreen);
/// Frames the cell that a dragged series would drop into.
void markCellAt(const std::optional<wxPoint>& onScreen);

}  // namespace trivox::views
