#include <fmt/format.h>
#include <wx/choice.h>
#include <wx/sizer.h>
#include <wx/stattext.h>

#include "core/files.h"
#include "core/text.h"
#include "interaction/overlays/plot_overlay.h"
#include "interaction/text/measurement_text.h"
#include "interaction/text/study_text.h"
#include "io/measurement_table.h"
#include "render/painter.h"
#include "scene/layout/curved.h"
#include "scene/measurement/measured.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "views/dialogs/file_dialogs.h"
#include "views/panels/panels.h"
#include "views/widgets/column.h"
#include "views/widgets/list_view.h"
#include "workflows/open.h"

namespace trivox::views {
namespace {

const Annotation* selectedIn(const Scene& scene) {
    return scene.annotation(scene.selectedAnnotation);
}

bool hasPlot(const Scene& scene) {
    const Annotation* selected = selectedIn(scene);
    return selected != nullptr && !selected->displaySet->isColour &&
           (selected->isLine() || (selected->hasRegion() && selected->displaySet->frameCount > 1));
}

void editSelected(Document& document, const char* label, const std::function<void(Annotation&)>& edit) {
    document.apply(label, [&](Scene& scene) {
        if (Annotation* selected = scene.annotation(scene.selectedAnnotation)) edit(*selected);
    });
}

/// The profile of the selected line, or the time curve of the selected region.
class PlotCanvas final : public wxWindow {
public:
    PlotCanvas(wxWindow* parent, Session& session)
        : wxWindow(parent, wxID_ANY, wxDefaultPosition, {120, 150}, wxFULL_REPAINT_ON_RESIZE, "plot"),
          session_(session) {
        paintWith(this, [this](cairo_t* cairo) {
            cairo_set_source_rgb(cairo, 0.075, 0.08, 0.085);
            cairo_paint(cairo);
            if (!plot_.points.empty()) paintOverlay(cairo, plotOverlay(plot_, clientSizeOf(this), pointer_));
            if (lacksPlot_)
                paintOverlay(cairo, {Label{"No curve. Click to try again.", clientSizeOf(this) / 2.0, Vec2(0.5)}});
        });
        Bind(wxEVT_LEFT_DOWN, [this](wxMouseEvent&) {
            if (lacksPlot_) subject_ = {};
            session_.refreshSoon();
        });
        for (const auto& type : {wxEVT_MOTION, wxEVT_LEAVE_WINDOW}) {
            Bind(type, [this](wxMouseEvent& event) {
                pointer_ = event.Leaving() ? std::nullopt : std::optional(pointerEventOf(event).position);
                Refresh(false);
            });
        }
        session.onRefresh([this] {
            follow();
            const bool lacksPlot =
                plot_.points.empty() && !session_.tasks.isRunning("time-curve") && !session_.document.isInGesture();
            if (std::exchange(lacksPlot_, lacksPlot) != lacksPlot) Refresh(false);
        });
    }

    void save() {
        const auto path = plot_.points.empty()
                              ? std::nullopt
                              : askSavePath(this, session_, "Export plot", "plot.csv", {{"CSV", {".csv"}}});
        if (path) writeWholeFile(*path, plotAsCsv(plot_));
    }

private:
    using Subject = std::tuple<const DisplaySet*, AnnotationKind, std::vector<PatientPoint>, int, double, Slab>;

    void follow() {
        const Scene& scene = session_.scene();
        if (!hasPlot(scene) || !IsShownOnScreen()) return;
        const Annotation& selected = *selectedIn(scene);
        const LoadedSeries layer = layerAsMeasured(selected, seriesOf(scene, selected.displaySet));
        if (!selected.isLine() && session_.document.isInGesture()) return;
        const Subject subject{layer.displaySet.get(), selected.kind,
                              selected.points,        selected.isLine() ? layer.frame : 0,
                              shownScaleOf(layer),    selected.slab};
        if (std::exchange(subject_, subject) == subject) return;
        plot_ = selected.isLine() ? profileOf(layer, selected) : Graph{};
        Refresh(false);
        if (selected.isLine()) return;
        session_.tasks.start("time-curve", [this, subject, layer, selected, store = session_.volumeStore()](Job& job) {
            return [this, subject, plot = timeCurveOf(layer, selected, [&](int frame) {
                                       return store.load(layer.displaySet, frame, job).volume;
                                   })] {
                if (subject == subject_) plot_ = plot;
                Refresh(false);
            };
        });
    }

    Session& session_;
    Subject subject_;
    Graph plot_;
    bool lacksPlot_ = false;
    std::optional<Vec2> pointer_;
};

ListView::Row tableRowOf(const Scene& scene, const Annotation& annotation) {
    const std::vector<std::string> lines = measurementLinesOf(scene, annotation);
    // For a region, what it holds matters more than its size.
    const auto suv = std::ranges::find_if(lines, [](const std::string& line) { return line.starts_with("SUV"); });
    const std::string result =
        suv != lines.end() ? *suv : (lines.empty() ? "" : lines[annotation.hasRegion() && lines.size() > 1 ? 1 : 0]);
    const bool isPrior = !priorText(scene, seriesOf(scene, annotation.displaySet)).empty();
    const bool namesSeries =
        annotation.displaySet->number != 0 && std::ranges::any_of(scene.series, [&](const LoadedSeries& layer) {
            return layer.displaySet != annotation.displaySet &&
                   layer.displaySet->studyUid == annotation.displaySet->studyUid &&
                   layer.displaySet->modality == annotation.displaySet->modality;
        });
    const std::string prefix = areOfDifferentPatients(*annotation.displaySet, *scene.mainLayer().displaySet)
                                   ? "OTHER PATIENT "
                               : isPrior ? "PRIOR "
                                         : (namesSeries ? fmt::format("Se {}  ", annotation.displaySet->number) : "");
    return {{std::to_string(annotation.id),
             prefix + (annotation.label.empty() ? annotation.info().label : annotation.label),
             joined({result, drawnOnText(measurementsOf(scene, annotation).back())})}};
}

void addTable(const Column& column, Session& session) {
    auto* list = new ListView(column.window(), "measurements", 130, {{"#", 28}, {"Name", 104}, {"Result", 0}});
    list->onChoose = [&session](std::size_t row) {
        const std::vector<Annotation>& all = session.scene().annotations;
        if (row < all.size()) session.run("go-to-measurement", {1.0 * all[row].id});
    };
    list->Bind(wxEVT_LIST_KEY_DOWN, [&session](wxListEvent& event) {
        if (event.GetKeyCode() == WXK_DELETE) session.run("delete-measurement");
    });
    column.follow(list, [list](const Scene& scene) {
        if (!list->IsShownOnScreen()) return;
        std::vector<ListView::Row> rows;
        rows.reserve(scene.annotations.size());
        for (const Annotation& annotation : scene.annotations) rows.push_back(tableRowOf(scene, annotation));
        list->show(rows, std::ranges::find(scene.annotations, scene.selectedAnnotation, &Annotation::id) -
                             scene.annotations.begin());
    });
    column.add(list, 1);
    column.add(
        rowOf({column.checkBox("show-measurements", "Show"), nullptr,
               column.button("copy-measurement", " To compared "), column.button("export-measurements", " Export… "),
               column.iconButton(
                   "delete", "Delete the selected one (Delete)", [&session] { session.run("delete-measurement"); },
                   session.action("delete-measurement").isEnabled)}));
}

void addDetails(const Column& column, Session& session) {
    Document& document = session.document;
    const Column rows = column.addWhen([](const Scene& scene) { return selectedIn(scene) != nullptr; });
    rows.add("Label", rows.text(
                          "measurement-label",
                          [](const Scene& s) { return selectedIn(s) != nullptr ? selectedIn(s)->label : ""; },
                          [&document](const std::string& label) {
                              editSelected(document, "Label", [&](Annotation& a) { a.label = label; });
                          }));
    const auto linesOf = [](const Scene& s) {
        return selectedIn(s) != nullptr ? measurementLinesOf(s, *selectedIn(s)) : std::vector<std::string>{};
    };
    const auto changeOf = [](const Scene& s) {
        return selectedIn(s) != nullptr ? changeLineOf(s, *selectedIn(s)) : "";
    };
    const Column change = rows.addWhen([=](const Scene& s) { return !changeOf(s).empty(); });
    change.add(change.readout("change", changeOf));
    for (std::size_t line = 0; line < 8; ++line) {
        const Column own = rows.addWhen([=](const Scene& s) { return line < linesOf(s).size(); });
        own.window()->GetSizer()->Add(
            own.readout(fmt::format("figures-{}", line),
                        [=](const Scene& s) { return line < linesOf(s).size() ? linesOf(s)[line] : ""; }),
            wxSizerFlags().Expand().Border(wxLEFT, 5));
    }
    const Column hot = rows.addWhen([](const Scene& s) {
        return selectedIn(s) != nullptr &&
               std::ranges::any_of(measurementsOf(s, *selectedIn(s)),
                                   [](const Measurements& f) { return f.has(Quantity::ThresholdVolume); });
    });
    hot.add("Threshold, %",
            hot.slider(
                "threshold-percent", 1, 100,
                [](const Scene& s) { return selectedIn(s) != nullptr ? 100 * selectedIn(s)->thresholdFraction : 41; },
                [&document](double percent) {
                    editSelected(document, "Threshold", [&](Annotation& a) { a.thresholdFraction = percent / 100; });
                }));
    const Column plotted = rows.addWhen(hasPlot);
    auto* plot = new PlotCanvas(plotted.window(), session);
    plotted.add(plot);
    plotted.add(rowOf({nullptr, plotted.toggle("export-plot", " Export plot… ", {}, [plot] { plot->save(); })}));
}

void addCurveControls(const Column& column) {
    const Column rows = column.addWhen([](const Scene& scene) { return scene.curvedInUse() != kNoViewport; });
    // The controls follow the scene while they are hidden, too.
    const auto inCurve = [none = std::make_shared<CurvedView>()](auto member) {
        return [=](auto& s) -> auto& {
            auto& curved = s.curvedInUse() != kNoViewport ? curvedViewOf(s, s.curvedInUse()) : *none;
            return curved.*member;
        };
    };
    rows.addHeading("Curved MPR");
    rows.add(rowOf(
        {rows.choice("curve-kind", {"Straightened", "Stretched"}, "Curved MPR", inCurve(&CurvedView::isStretched)),
         nullptr, rows.button("layout-curved", " Show ")}));
    rows.addSlider("Turn", -180, 180, inCurve(&CurvedView::turnDegrees));
    rows.addSlider("Section gap", 0, 30, inCurve(&CurvedView::sectionGapMm));
}

}  // namespace

wxWindow* createMeasurePanel(wxWindow* parent, Session& session) {
    const Column column = Column::page(parent, session);
    auto* tools = new wxGridSizer(7, 2, 2);
    for (const AnnotationInfo& info : kAnnotations)
        tools->Add(column.iconToggle(fmt::format("tool-{}", info.id)), 0, wxEXPAND);
    tools->Add(column.iconToggle("tool-vessel"), 0, wxEXPAND);
    column.add(tools);
    addCurveControls(column);
    addTable(column, session);
    addDetails(column, session);
    column.window()->GetSizer()->AddSpacer(5);
    return column.window();
}

}  // namespace trivox::views
