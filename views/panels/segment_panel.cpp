#include <wx/choice.h>

#include "interaction/edits/segment_edits.h"
#include "scene/model/segments.h"
#include "scene/model/suv.h"
#include "views/panels/panels.h"
#include "views/widgets/column.h"

namespace trivox::views {
namespace {

void addOneClickRows(const Column& column) {
    column.addHeading("One click");
    auto* grid = new wxGridSizer(4, 2, 2);
    for (const auto& [id, text] : {std::pair("tool-lesion", "Lesion"),
                                   {"tool-lumen", "Lumen"},
                                   {"segment-lungs", "Lungs"},
                                   {"segment-airways", "Airways"},
                                   {"segment-bone", "Bone"},
                                   {"segment-body", "Body"},
                                   {"remove-bone", "No bone"},
                                   {"ghost-bone", "Ghost"}})
        grid->Add(column.button(id, text), 0, wxEXPAND);
    column.add(grid);
}

void addDrawingRows(const Column& column, Session& session) {
    column.addHeading("Draw");
    wxChoice* overlap = column.choice("segment-overlap", {"May overlap", "Takes from others", "Keeps out of others"},
                                      "", [](auto& s) -> auto& { return s.editor.overlap; });
    overlap->SetMinSize({140, -1});
    column.add(
        rowOf({column.iconToggle("tool-brush"), column.iconToggle("tool-eraser"), column.iconToggle("tool-lasso"),
               column.iconToggle("tool-lasso-erase"), column.iconToggle("tool-grow"), nullptr, overlap},
              2));
    const auto isTool = [&session](std::initializer_list<std::string_view> ids) {
        return [&session, ids = std::vector(ids)](const Scene&) {
            return std::ranges::count(ids, session.interactor.tool().info().id) > 0;
        };
    };
    const Column brush = column.addWhen(isTool({"brush", "eraser"}));
    const auto diameter = [](auto& s) -> auto& { return s.editor.brush.diameterMm; };
    wxSizer* size = brush.slider(
        "brush-mm", [](const Scene&) { return Window::between(1, 60); }, Brush::kLeastDiameterMm,
        Brush::kMostDiameterMm, diameter, brush.setterOf<double>("", diameter));
    size->Prepend(
        brush.choice("brush-shape", {"Disc", "Ball"}, "", [](auto& s) -> auto& { return s.editor.brush.shape; }), 0,
        wxRIGHT | wxALIGN_CENTRE_VERTICAL, 4);
    size->Add(brush.label(" mm"), 0, wxALIGN_CENTRE_VERTICAL);
    brush.add(size);
    column.addWhen(isTool({"grow"})).addSlider("Reach, mm", 5, 300, [](auto& s) -> auto& { return s.editor.reachMm; });
}

void addRangeRows(const Column& column, Session& session) {
    column.add(rowOf({column.checkBox("preview-range", "Threshold"), nullptr,
                      column.checkBox("keep-to-range", "Draw within a range")}));
    const Column rows = column.addWhen([](const Scene& s) { return s.editor.previewsRange || s.editor.keepsToRange; });
    const auto span = [](const Scene& s) {
        const Histogram& histogram = editedSeriesOf(s).volume->histogram();
        return Window::between(histogram.percentile(0.001), histogram.maximum())
            .remapped(shownScaleOf(editedSeriesOf(s)), 0);
    };
    for (const int end : {0, 1}) {
        rows.add(end == 0 ? "From" : "To", rows.slider(
                                               end == 0 ? "range-low" : "range-high", span, -1e30, 1e30,
                                               [=](const Scene& s) { return s.editor.range[end]; },
                                               [=, &session](double value) {
                                                   const Vec2 range = session.scene().editor.range;
                                                   session.run("segment-range",
                                                               {end == 0 ? value : std::min(value, range[0]),
                                                                end == 0 ? std::max(value, range[1]) : value});
                                               }));
    }
    rows.add(rowOf({rows.readout("range-units", [](const Scene& s) { return shownUnitsOf(editedSeriesOf(s)); }),
                    nullptr, rows.button("threshold-segment", " Segment this range ")}));
}

void addEffectRows(const Column& column, Session& session) {
    const Column rows = column.addWhen([](const Scene& s) { return selectedSegmentOf(s) != nullptr; });
    rows.addHeading("Mend");
    auto* grid = new wxGridSizer(3, 2, 2);
    const auto add = [&](wxControl* control) { grid->Add(control, 0, wxEXPAND); };
    for (const auto& [id, text] : {std::pair("grow-from-seeds", "From seeds"),
                                   {"interpolate-segment", "Interpolate"},
                                   {"fill-holes", "Fill holes"},
                                   {"keep-largest-island", "Largest"},
                                   {"split-islands", "Split"}})
        add(rows.button(id, text));
    wxControl* specks =
        rows.toggle("remove-specks", "No specks", {}, [&session] { session.run("remove-small-islands", {0.1}); });
    specks->SetToolTip("Remove the islands below 0.1 ml");
    add(specks);
    rows.add(grid);

    const auto radiusMm = std::make_shared<double>(3);
    const auto sized = [&](const char* name, const char* text, const char* command, double sign) {
        return rows.toggle(name, text, {}, [=, &session] { session.run(command, {sign * *radiusMm}); });
    };
    rows.add(rowOf({rows.number(
                        "effect-mm", "The margin, or the radius of smoothing", 0.01, 50,
                        [=](const Scene&) { return *radiusMm; }, [=](double mm) { *radiusMm = mm; }),
                    rows.label("mm"), nullptr, sized("grow-segment", " Grow ", "segment-margin", 1),
                    sized("shrink-segment", " Shrink ", "segment-margin", -1),
                    rows.toggle("smooth-segment", " Smooth ", {},
                                [=, &session] { session.run("smooth-segment", {std::min(*radiusMm, 20.0)}); })},
                   2));

    const Column several = rows.addWhen([](const Scene& s) { return editedSeriesOf(s).segments().size() > 1; });
    auto* other = new wxChoice(several.window(), wxID_ANY, wxDefaultPosition, {110, -1}, 0, nullptr, 0,
                               wxDefaultValidator, "other-segment");
    const auto othersOf = [](const Scene& s) {
        std::vector<const Segment*> others;
        for (const Segment& own : editedSeriesOf(s).segments()) {
            if (&own != selectedSegmentOf(s)) others.push_back(&own);
        }
        return others;
    };
    several.follow(other, [=](const Scene& s) {
        std::vector<std::string> names;
        for (const Segment* own : othersOf(s)) names.push_back(own->name);
        setItems(other, names);
        if (other->GetSelection() < 0 && !names.empty()) other->SetSelection(0);
    });
    const auto combining = [&](const char* name, const char* text, Combination operation) {
        return several.toggle(name, text, {}, [=, &session] {
            session.interactor.runAsync(
                combiningEdit(session.scene(), operation, *othersOf(session.scene()).at(other->GetSelection())));
        });
    };
    wxSizer* row = rowOf({combining("unite-segments", " Add ", Combination::Union),
                          combining("subtract-segment", " Subtract ", Combination::Difference),
                          combining("intersect-segments", " Intersect ", Combination::Intersection)},
                         2);
    row->Add(other, 1, wxLEFT, 2);
    several.add(row);
}

void addLookRows(const Column& column) {
    const Column rows = column.addWhen([](const Scene& s) { return editedSeriesOf(s).segmentation != nullptr; })
                            .addFold("How they are shown");
    rows.add(rowOf({rows.checkBox("fill-segments", "Fill"), rows.checkBox("outline-segments", "Outline"),
                    rows.checkBox("cut-slabs", "Cut MIP slabs")}));
    for (const auto& [id, text, number] : {std::tuple("segment-opacity", "Opacity", &Segmentation::opacity),
                                           {"segment-see-through", "See-through", &Segmentation::seeThrough}}) {
        const auto get = [number = number](const Scene& s) {
            return editedSeriesOf(s).segmentation ? (*editedSeriesOf(s).segmentation).*number : 0;
        };
        rows.add(text, rows.slider(id, 0, 1, get, rows.runnerOf(id)));
    }
}

}  // namespace

wxWindow* createSegmentPanel(wxWindow* parent, Session& session) {
    const Column column = Column::page(parent, session);
    addOneClickRows(column);
    addDrawingRows(column, session);
    addRangeRows(column, session);
    column.addHeading("Segments");
    addSegmentListRows(column, session);
    addEffectRows(column, session);
    addLookRows(column);
    return column.window();
}

}  // namespace trivox::views
