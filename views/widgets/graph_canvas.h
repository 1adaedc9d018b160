#pragma once

#include <wx/window.h>

#include "scene/measurement/measurements.h"

namespace trivox::views {

/// A graph that reads out the point nearest to the pointer.
class GraphCanvas : public wxWindow {
public:
    GraphCanvas(wxWindow* parent, const std::string& name);

    /// With `curves`, those stand in place of its points.
    void show(const Graph& graph, const std::vector<PlotCurve>& curves = {});
    /// For when there is nothing to draw.
    void setPlaceholder(const std::string& text);
    const Graph& graph() const { return graph_; }
    const std::vector<PlotCurve>& curves() const { return curves_; }

private:
    Graph graph_;
    std::vector<PlotCurve> curves_;
    std::string placeholder_;
    std::optional<Vec2> pointer_;
};

}  // namespace trivox::views
