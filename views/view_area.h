#pragma once

#include "views/view_canvas.h"

namespace trivox::views {

/// Holds a canvas for each view, and lays them out as the scene says.
class ViewArea : public wxWindow {
public:
    ViewArea(wxWindow* parent, Workstation& workstation);

    /// In logical pixels.
    PixelSize layoutSize() const;
    PixelSize activeViewSize() const;

private:
    void follow();
    void paintEmpty(cairo_t* cairo) const;
    void paintGaps(cairo_t* cairo) const;

    Workstation& workstation_;
    std::vector<ViewCanvas*> canvases_;
};

}  // namespace trivox::views
