#include <wx/choice.h>
#include <wx/srchctrl.h>

#include "core/text.h"
#include "interaction/text/measurement_text.h"
#include "interaction/text/study_text.h"
#include "scene/layout/positions.h"
#include "scene/model/registrations.h"
#include "scene/model/segments.h"
#include "scene/model/suv.h"
#include "scene/presentation/segment_looks.h"
#include "segmentation/tally.h"
#include "segmentation/terms.h"
#include "views/panels/panels.h"
#include "views/widgets/column.h"
#include "views/widgets/list_view.h"

namespace trivox::views {
namespace {

class SegmentList {
public:
    SegmentList(const Column& column, Session& session)
        : session_(session),
          search_(new wxSearchCtrl(column.window(), wxID_ANY, "", wxDefaultPosition, {60, -1}, 0, wxDefaultValidator,
                                   "segment-search")),
          list_(new ListView(column.window(), "segments", 170, {{"Segment", 0}, {"Volume", 76}, {"Mean", 60}})) {
        search_->Bind(wxEVT_TEXT, [&session](wxCommandEvent&) { session.refreshSoon(); });
        list_->onTick([this](std::size_t row) {
            change("Show segment", row, [](Scene&, Segment& own) { own.isShown = !own.isShown; });
        });
        list_->onChoose = [this](std::size_t row) { change("Select segment", row, goTo); };
    }

    wxWindow* search() const { return search_; }
    wxWindow* list() const { return list_; }

    void follow(const Scene& scene) {
        // Counting and repainting the list for each dab would hold the brush up.
        if (!list_->IsShownOnScreen() || session_.interactor.isPressed()) return;
        const LoadedSeries& series = editedSeriesOf(scene);
        const std::string words = fromWx(search_->GetValue());
        std::map<int, SegmentTally> known = std::exchange(tallies_, {});
        std::vector<ListView::Row> rows;
        std::optional<std::size_t> selected;
        ids_.clear();
        for (const Segment& segment : series.segments()) {
            if (!holdsWords(segment.name, words)) continue;
            if (&segment == selectedSegmentOf(scene)) selected = rows.size();
            ids_.push_back(segment.id);
            rows.push_back({cellsOf(series, segment, tallies_[segment.id] = std::move(known[segment.id])),
                            segment.isShown, segment.colour});
        }
        list_->show(rows, selected);
    }

private:
    static std::vector<std::string> cellsOf(const LoadedSeries& series, const Segment& segment, SegmentTally& tally) {
        const std::string name = segment.name + (segment.isLocked ? " (locked)" : "");
        if (!segment.liesOn(series.frame)) return {name, "Image " + std::to_string(*segment.frame + 1), ""};
        if (segment.isCut) return {name, "", ""};
        tally.update(segment, series.volume);
        const bool hasVolume =
            series.displaySet->hasSpacing && (series.displaySet->hasOrientation || series.grid().size.z > 1);
        const bool hasMean = tally.voxels > 0 && !series.displaySet->isColour;
        return {name, hasVolume ? volumeText(tally.volumeMl) : counted(tally.voxels, "pixel"),
                hasMean ? formatNumber(tally.mean * shownScaleOf(series), 3) : ""};
    }

    /// The slices stay where they are if the active one already cuts it, since the user is then about to draw there.
    static void goTo(Scene& scene, Segment& segment) {
        const LoadedSeries& series = editedSeriesOf(scene);
        selectSegment(scene, series.displaySet, segment.id);
        const auto inside = segment.isCut ? std::nullopt : segment.inside();
        if (!inside) return;
        if (Layer& base = scene.activeLayer(); !segment.liesOn(series.frame) && base.displaySet == series.displaySet)
            base.wantedFrame = segment.frame;
        const Rigid motion = motionBetween(series, scene.activeLayer());
        if (const SliceView* slice = scene.active().slice()) {
            const Plane plane{scene.active().position, slice->axes.normal()};
            const auto corners = cornersOf(*segment.geometry, segment.region->bounds());
            const auto before = std::ranges::count_if(
                corners, [&](const PatientPoint& corner) { return plane.distanceMm(motion(corner)) > 0; });
            if (before % 8 != 0) return;
        }
        setCrosshair(scene, scene.activeViewport, motion(*inside));
    }

    void change(const char* label, std::size_t row, void (*edit)(Scene&, Segment&)) {
        session_.document.apply(label, [&](Scene& scene) {
            changeSegments(scene, editedSeriesOf(scene).displaySet, [&](Segmentation& all) {
                if (Segment* own = all.find(ids_.at(row))) edit(scene, *own);
            });
        });
        focusViews(list_, session_);
    }

    Session& session_;
    wxSearchCtrl* search_;
    ListView* list_;
    std::vector<int> ids_;
    std::map<int, SegmentTally> tallies_;
};

void addSeriesRow(const Column& column, Session& session) {
    const auto all = [](const Scene& s) { return segmentedSeriesIn(s, s.activeViewport); };
    const Column rows = column.addWhen([=](const Scene& s) { return all(s).size() > 1; });
    const auto indexOf = [=](const Scene& s) {
        const std::vector<const LoadedSeries*> series = all(s);
        return static_cast<int>(std::ranges::find(series, &editedSeriesOf(s)) - series.begin());
    };
    wxChoice* choice = rows.choice("segmented-series", {}, indexOf, [=, &session](int index) {
        session.document.apply("", [&](Scene& s) { selectSegment(s, all(s).at(index)->displaySet, 0); });
    });
    rows.follow(choice, [=](const Scene& s) {
        std::vector<std::string> names;
        for (const LoadedSeries* own : all(s))
            names.push_back(
                joined({own->displaySet->modality, shownNameOf(*own->displaySet, s.display.showsIdentity)}));
        setItems(choice, names);
        choice->SetSelection(indexOf(s));
    });
    rows.add("Of the series", choice);
}

void addSelectedRows(const Column& column, Session& session) {
    const Column rows = column.addWhen([](const Scene& s) { return selectedSegmentOf(s) != nullptr; });
    const auto selected = [](const Scene& s) {
        return selectedSegmentOf(s) != nullptr ? *selectedSegmentOf(s) : Segment{};
    };
    wxSizer* naming = rowOf({rows.colour(
        "segment-colour", [=](const Scene& s) { return selected(s).colour; },
        [&session](const Colour& colour) {
            session.run("segment-colour", {colour.r, colour.g, colour.b});
        })});
    naming->Add(rows.text(
                    "segment-name", [=](const Scene& s) { return selected(s).name; },
                    [&session](const std::string& name) { session.run("rename-segment", {name}); }),
                1, wxLEFT | wxRIGHT | wxALIGN_CENTRE_VERTICAL, 4);
    naming->Add(rows.checkBox("lock-segment", "Lock"), 0, wxALIGN_CENTRE_VERTICAL);
    rows.add(naming);
    std::vector<std::string> types;
    for (const SegmentCoding& term : segmentTerms()) types.push_back(term.type.meaning);
    types.emplace_back("As in its file");
    wxChoice* type = rows.choice(
        "segment-type", types,
        [=](const Scene& s) {
            const std::string code = selected(s).coding.type.value;
            const auto found =
                std::ranges::find(segmentTerms(), code, [](const SegmentCoding& own) { return own.type.value; });
            return code.empty() ? 0 : static_cast<int>(found - segmentTerms().begin());
        },
        [=, &session](int index) {
            if (index < std::ssize(segmentTerms())) session.run("segment-type", {types[index]});
        });
    type->SetToolTip("Its coded type, for DICOM");
    type->SetMinSize({130, -1});
    wxChoice* role = rows.choice(
        "segment-in-3d", {"Solid in 3D", "Own look in 3D", "Not in 3D", "Removed from 3D", "Cut from all in 3D"},
        [=](const Scene& s) { return static_cast<int>(selected(s).in3d); },
        [&session](int index) { session.run("segment-in-3d", {1.0 * index}); });
    role->SetMinSize({130, -1});
    auto* choices = new wxBoxSizer(wxHORIZONTAL);
    choices->Add(type, 1, wxRIGHT, 4);
    choices->Add(role, 1);
    rows.add(choices);
}

void addOwnLookRows(const Column& column, Session& session) {
    const auto lookOf = [](const Scene& s) {
        return selectedSegmentOf(s) != nullptr ? selectedSegmentOf(s)->look : SegmentLook{};
    };
    const auto isAtMost = [](const Scene& s, SegmentIn3d role) {
        return s.has3d() && selectedSegmentOf(s) != nullptr && selectedSegmentOf(s)->in3d <= role;
    };
    const Column own = column.addWhen(
        [=](const Scene& s) { return isAtMost(s, SegmentIn3d::Own) && !isAtMost(s, SegmentIn3d::Solid); });
    const auto namesIn = [&session](const Scene& s) {
        std::vector<std::string> names{kTexturedLook, kGhostLook, "current"};
        for (const Preset& preset : *session.presets) {
            if (!s.isEmpty() && suits(preset, s.volumeLayer()) && infoOf(preset.mode).uses(ModeInfo::Function) &&
                preset.anatomy.empty())
                names.push_back(preset.name);
        }
        return names;
    };
    const auto indexIn = [=](const Scene& s) {
        const std::vector<std::string> names = namesIn(s);
        const auto found = std::ranges::find(names, lookOf(s).name);
        return found == names.end() ? -1 : static_cast<int>(found - names.begin());
    };
    wxChoice* look = own.choice("segment-look", {}, indexIn, [=, &session](int index) {
        session.run("segment-look", {namesIn(session.scene()).at(index)});
    });
    own.follow(look, [=](const Scene& s) {
        std::vector<std::string> labels = namesIn(s);
        std::ranges::copy(std::array{"Its colour, textured", "Ghost", "The editor's function"}, labels.begin());
        setItems(look, labels);
        look->SetSelection(indexIn(s));
    });
    own.add("Look", look);

    const Column rows = column.addWhen([=](const Scene& s) { return isAtMost(s, SegmentIn3d::Own); });
    rows.add("Opacity in 3D", rows.slider(
                                  "segment-opacity-in-3d", 0, 1, [=](const Scene& s) { return lookOf(s).opacity; },
                                  rows.runnerOf("segment-opacity-in-3d")));
    const Column material = rows.addWhen([](const Scene& s) { return s.volumeLayer().volumeProperty.isCinematic(); });
    for (const auto& [text, share] : {std::pair("Roughness", &Material::roughness),
                                      {"Gloss", &Material::specular},
                                      {"Emission", &Material::emission}}) {
        material.add(text,
                     material.slider(
                         std::string("segment-") + text, 0, 1,
                         [=, share = share](const Scene& s) { return lookOf(s).material.*share; },
                         [=, share = share, &session](double value) {
                             Material changed = lookOf(session.scene()).material;
                             changed.*share = value;
                             session.run("segment-material", {changed.roughness, changed.specular, changed.emission});
                         }));
    }
}

}  // namespace

void addSegmentListRows(const Column& column, Session& session) {
    addSeriesRow(column, session);
    const auto list = std::make_shared<SegmentList>(column, session);
    wxSizer* top =
        rowOf({column.iconButton("new-segment"), column.iconButton("delete-segment"), column.iconButton("open-labels"),
               column.iconButton("export-segments"), column.checkBox("show-segments", "Show")},
              2);
    top->Add(list->search(), 1, wxLEFT | wxALIGN_CENTRE_VERTICAL, 4);
    column.add(top);
    column.add(list->list(), 1);
    column.follow(list->list(), [list](const Scene& scene) { list->follow(scene); });
    addSelectedRows(column, session);
    addOwnLookRows(column, session);
}

}  // namespace trivox::views
