#include <fmt/format.h>
#include <wx/choice.h>
#include <wx/sizer.h>
#include <wx/stattext.h>

#include "core/text.h"
#include "interaction/text/measurement_text.h"
#include "interaction/text/study_text.h"
#include "scene/layout/curved.h"
#include "scene/model/series.h"
#include "views/panels/panels.h"
#include "views/widgets/column.h"
#include "views/widgets/list_view.h"

namespace trivox::views {
namespace {

const Annotation* selectedIn(const Scene& scene) {
    return scene.annotation(scene.selectedAnnotation);
}

void editSelected(Document& document, const char* label, const std::function<void(Annotation&)>& edit) {
    document.apply(label, [&](Scene& scene) {
        if (Annotation* selected = scene.annotation(scene.selectedAnnotation)) edit(*selected);
    });
}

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
             prefix + (titleOf(annotation).empty() ? annotation.info().label : titleOf(annotation)),
             joined({result, drawnOnText(measurementsOf(scene, annotation, Wait::No).back())})}};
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
    rows.addParagraph("change", changeOf, 1.15F);
    for (std::size_t line = 0; line < 8; ++line) {
        const Column own = rows.addWhen([=](const Scene& s) { return line < linesOf(s).size(); });
        own.window()->GetSizer()->Add(
            own.readout(fmt::format("figures-{}", line),
                        [=](const Scene& s) { return line < linesOf(s).size() ? linesOf(s)[line] : ""; }),
            wxSizerFlags().Expand().Border(wxLEFT, 5));
    }
    const Column hot = rows.addWhen([&document](const Scene& s) {
        return selectedIn(s) != nullptr &&
               std::ranges::any_of(measurementsOf(s, *selectedIn(s), Wait::No), [&](const Measurements& f) {
                   // The slider must not vanish under the pointer while its figures are worked out.
                   return f.has(Quantity::ThresholdVolume) ||
                          (f.isPending && document.isInGesture() && selectedIn(s)->kind == AnnotationKind::Sphere);
               });
    });
    hot.add("Threshold, %",
            hot.slider(
                "threshold-percent", 1, 100,
                [](const Scene& s) { return selectedIn(s) != nullptr ? 100 * selectedIn(s)->thresholdFraction : 41; },
                [&document](double percent) {
                    editSelected(document, "Threshold", [&](Annotation& a) { a.thresholdFraction = percent / 100; });
                }));
    addPlotRows(rows, session);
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
    rows.add(rowOf({rows.checkBox("measure-lumen", "Lumen"), nullptr, rows.button("go-to-narrowest", " Narrowest "),
                    rows.button("reset-lumen", " Reset ")}));
}

}  // namespace

wxWindow* createMeasurePanel(wxWindow* parent, Session& session) {
    const Column column = Column::page(parent, session);
    auto* tools = new wxGridSizer(8, 2, 2);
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
