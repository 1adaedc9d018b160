#include <fmt/core.h>

#include "core/files.h"
#include "interaction/text/measurement_text.h"
#include "io/measurement_table.h"
#include "scene/measurement/measured.h"
#include "scene/measurement/vessel_figures.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "views/dialogs/file_dialogs.h"
#include "views/panels/panels.h"
#include "views/widgets/column.h"
#include "views/widgets/graph_canvas.h"

namespace trivox::views {
namespace {

constexpr std::array<Colour, 6> kCurveColours{
    {{1, 0.85, 0.3}, {0.35, 0.75, 1}, {0.5, 0.9, 0.5}, {1, 0.5, 0.45}, {0.8, 0.6, 1}, {0.85, 0.85, 0.85}}};

bool hasPlot(const Scene& scene) {
    const Annotation* selected = scene.annotation(scene.selectedAnnotation);
    return selected != nullptr && !selected->displaySet->isColour &&
           (selected->isLine() || (selected->hasRegion() && selected->displaySet->frameCount > 1));
}

/// A line alone; a region, and then the others of its series.
std::vector<Annotation> plottedWith(const Scene& scene, const Annotation& selected) {
    std::vector<Annotation> all{selected};
    for (const Annotation& other : scene.annotations) {
        if (selected.hasRegion() && other.hasRegion() && other.displaySet == selected.displaySet &&
            other.id != selected.id && all.size() < kCurveColours.size())
            all.push_back(other);
    }
    return all;
}

/// The profile or the lumen of the selected line, or the curves of its series' regions.
class PlotCanvas final : public GraphCanvas {
public:
    PlotCanvas(wxWindow* parent, Session& session) : GraphCanvas(parent, "plot"), session_(session) {
        Bind(wxEVT_LEFT_DOWN, [this](wxMouseEvent&) {
            if (graph().points.empty()) subject_ = {};
            session_.refreshSoon();
        });
        session.onRefresh([this] { follow(); });
    }

    void save() {
        const auto path = graph().points.empty()
                              ? std::nullopt
                              : askSavePath(this, session_, "Export plot", "plot.csv", {{"CSV", {".csv"}}});
        if (path)
            writeWholeFile(*path, plotAsCsv(graph(), {curves().begin() + (curves().empty() ? 0 : 1), curves().end()}));
    }

private:
    using Subject = std::tuple<std::vector<Annotation>, int, double>;

    void follow() {
        const Scene& scene = session_.scene();
        if (!hasPlot(scene)) subject_ = {};
        if (!hasPlot(scene) || !IsShownOnScreen()) return;
        const Annotation& selected = *scene.annotation(scene.selectedAnnotation);
        if (selected.lumen) {
            subject_ = {};
            setPlaceholder("");
            if (const LumenProfilePtr lumen = lumenProfileOf(scene, selected, Wait::No)) show(lumenGraphOf(*lumen));
            return;
        }
        if (!selected.isLine() && session_.document.isInGesture()) return;
        const LoadedSeries layer = layerAsMeasured(selected, seriesOf(scene, selected.displaySet));
        const Subject subject{plottedWith(scene, selected), selected.isLine() ? layer.frame : 0, shownScaleOf(layer)};
        if (std::exchange(subject_, subject) != subject) {
            show(selected.isLine() ? profileOf(layer, selected) : Graph{});
            if (!selected.isLine()) startCurves(layer);
        }
        setPlaceholder(session_.tasks.isRunning("time-curve") ? "" : "No curve. Click to try again.");
    }

    void startCurves(const LoadedSeries& layer) {
        session_.tasks.start("time-curve", [this, subject = subject_, layer, store = session_.volumeStore()](Job& job) {
            Graph graph;
            std::vector<PlotCurve> curves;
            for (const Annotation& region : std::get<0>(subject)) {
                const Graph own = timeCurveOf(
                    layer, region, [&](int frame) { return store.load(layer.displaySet, frame, job).volume; });
                if (curves.empty()) graph = own;
                curves.push_back({titleOf(region).empty() ? fmt::format("#{}", region.id) : titleOf(region),
                                  kCurveColours[curves.size()], own.points});
            }
            if (curves.size() == 1) curves.clear();
            return [=, this] {
                if (subject == subject_) show(graph, curves);
            };
        });
    }

    Session& session_;
    Subject subject_;
};

}  // namespace

void addPlotRows(const Column& column, Session& session) {
    const Column rows = column.addWhen(hasPlot);
    auto* plot = new PlotCanvas(rows.window(), session);
    rows.add(plot);
    rows.add(rowOf({nullptr, rows.toggle("export-plot", " Export plot… ", {}, [plot] { plot->save(); })}));
}

}  // namespace trivox::views
