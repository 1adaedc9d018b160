#include "views/widgets/graph_canvas.h"

#include "interaction/overlays/plot_overlay.h"
#include "render/painter.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {

GraphCanvas::GraphCanvas(wxWindow* parent, const std::string& name)
    : wxWindow(parent, wxID_ANY, wxDefaultPosition, {120, 150}, wxFULL_REPAINT_ON_RESIZE, name) {
    paintWith(this, [this](cairo_t* cairo) {
        cairo_set_source_rgb(cairo, 0.075, 0.08, 0.085);
        cairo_paint(cairo);
        const Vec2 size = clientSizeOf(this);
        if (!curves_.empty()) return paintOverlay(cairo, plotOverlay(graph_, curves_, size, pointer_));
        if (!graph_.points.empty()) return paintOverlay(cairo, plotOverlay(graph_, size, pointer_));
        paintOverlay(cairo, {Label{placeholder_, size / 2.0, Vec2(0.5)}});
    });
    for (const auto& type : {wxEVT_MOTION, wxEVT_LEAVE_WINDOW}) {
        Bind(type, [this](wxMouseEvent& event) {
            pointer_ = event.Leaving() ? std::nullopt : std::optional(pointerEventOf(event).position);
            Refresh(false);
        });
    }
}

void GraphCanvas::show(const Graph& graph, const std::vector<PlotCurve>& curves) {
    if (curves.empty() && curves_.empty() && graph.points == graph_.points && graph.title == graph_.title) return;
    graph_ = graph;
    curves_ = curves;
    Refresh(false);
}

void GraphCanvas::setPlaceholder(const std::string& text) {
    if (std::exchange(placeholder_, text) != text) Refresh(false);
}

}  // namespace trivox::views
