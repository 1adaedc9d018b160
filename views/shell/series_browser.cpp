#include <fmt/core.h>
#include <wx/cursor.h>
#include <wx/scrolwin.h>
#include <wx/toplevel.h>
#include <wx/utils.h>

#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <wx/menu.h>
#include "core/text.h"
#include "interaction/text/study_text.h"
#include "interaction/text/value_text.h"
#include "render/painter.h"
#include "scene/model/series.h"
#include "scene/presentation/slicing.h"
#include "views/actions/opening.h"
#include "views/pacs/stored_studies.h"
#include "views/panels/panels.h"
#include "views/shell/workstation.h"
#include "views/viewport/view_area.h"
#include "views/viewport/view_canvas.h"
#include "views/widgets/wx_support.h"
#include "workflows/open.h"

namespace trivox::views {
namespace {

constexpr int kThumbnailSide = 64;
constexpr int kSeriesHeight = kThumbnailSide + 8;
constexpr int kHeadingHeight = 21;
constexpr Colour kWarningColour(1, 0.72, 0.25);

std::string countsOf(const DisplaySet& displaySet) {
    if (displaySet.kind == DisplaySetKind::Stack) return counted(displaySet.frameCount, "image");
    if (displaySet.kind == DisplaySetKind::Clip) return "Clip of " + counted(displaySet.frameCount, "frame");
    const int images = displaySet.geometry.size()[acquiredAxis(displaySet.geometry)];
    return counted(images, "image") + (displaySet.frameCount > 1 ? fmt::format(" × {}", displaySet.frameCount) : "");
}

std::string planeOf(const DisplaySet& displaySet) {
    const int axis = acquiredAxis(displaySet.geometry);
    std::string text = joined({displaySet.modality, displaySet.sideAndView(), displaySet.isScout ? "scout" : ""}, " ");
    if (displaySet.isAngledStack()) return text + " angled";
    if (displaySet.hasOrientation && !displaySet.isScout)
        text += " " + lowerCase(nameOf(orientationOf(displaySet.geometry.grid().normalOf(axis))));
    if (displaySet.hasSpacing && displaySet.geometry.size()[axis] > 1)
        text += displaySet.geometry.isRegular() ? " " + lengthText(displaySet, displaySet.geometry.spacingMm()[axis])
                                                : ", uneven";
    return std::string(trimmed(text));
}

/// Whether anything is missing, at a glance.
Label summaryOf(const Catalogue& catalogue, double width) {
    std::size_t files = catalogue.objects.size();
    for (const DisplaySetPtr& displaySet : catalogue.displaySets) files += displaySet->files.size();
    const auto faults = std::ranges::count_if(catalogue.skipped, &SkippedFile::isFault);
    const std::string rest =
        faults > 0
            ? fmt::format("{} unreadable", faults)
            : (catalogue.skipped.empty() ? "none left out" : fmt::format("{} skipped", catalogue.skipped.size()));
    return {counted(files, "file") + " read, " + rest,
            {6, 3},
            {0, 0},
            faults > 0 ? kWarningColour : Colour(0.6),
            11,
            false,
            width - 10};
}

Overlay titleOf(const std::string& text, double width) {
    return {Polyline{{{0, 1.5}, {width, 1.5}}, {Colour(0.3)}},
            Label{text, {6, 6}, {0, 0}, Colour(0.95), 12, true, width - 10}};
}

class SeriesBrowser final : public wxScrolledCanvas {
public:
    SeriesBrowser(wxWindow* parent, Workstation& workstation, ViewArea& area)
        : wxScrolledCanvas(parent, wxID_ANY, wxDefaultPosition, {226, -1}, wxVSCROLL | wxFULL_REPAINT_ON_RESIZE,
                           "series"),
          workstation_(workstation),
          area_(area),
          stored_(workstation,
                  [this] {
                      Refresh(false);
                      workstation_.refreshSoon();
                  }),
          thumbnailTasks_(
              postToWindow, [this] { Refresh(false); }, [](const std::string&) {}) {
        SetScrollRate(0, 24);
        paintWith(this, [this](cairo_t* cairo) { paint(cairo); });
        // A press soon after another arrives as a double click.
        for (const auto& type : {wxEVT_LEFT_DOWN, wxEVT_LEFT_DCLICK}) {
            Bind(type, [this](wxMouseEvent& event) {
                pressed_ = seriesAt(event.GetPosition());
                if (pressed_ && !HasCapture()) CaptureMouse();
                if (const auto study = storedAt(event.GetPosition()); study && event.LeftDown()) stored_.open(*study);
            });
        }
        Bind(wxEVT_MOTION, [this](wxMouseEvent& event) {
            SetCursor(pressed_ && !GetClientRect().Contains(event.GetPosition()) ? wxCursor(wxCURSOR_HAND)
                                                                                 : wxNullCursor);
            area_.markCell(pressed_ ? area_.cellAt(ClientToScreen(event.GetPosition())) : std::nullopt);
            const DisplaySetPtr displaySet = pressed_ ? pressed_ : seriesAt(event.GetPosition());
            const wxString warnings = displaySet ? toWx(fmt::format("{}", fmt::join(displaySet->warnings, "\n"))) : "";
            if (warnings != GetToolTipText()) SetToolTip(warnings);
            workstation_.setStatus(
                displaySet
                    ? shownNameOf(*displaySet, showsIdentity()) +
                          ": click to open it, drag it onto one cell, or right-click to compare or fuse it"
                    : (storedAt(event.GetPosition()) ? "Click to open the study, or right-click to compare or remove it"
                                                     : ""));
        });
        Bind(wxEVT_LEFT_UP, [this](wxMouseEvent& event) { release(event.GetPosition()); });
        Bind(wxEVT_RIGHT_UP, [this](wxMouseEvent& event) {
            if (const auto study = storedAt(event.GetPosition())) return stored_.showMenu(this, *study);
            showMenu(seriesAt(event.GetPosition()));
        });
        Bind(wxEVT_MOUSE_CAPTURE_LOST, [this](wxMouseCaptureLostEvent&) {
            pressed_.reset();
            area_.markCell(std::nullopt);
        });
        Hide();
        workstation.onRefresh([this] { follow(); });
    }

private:
    struct Row {
        int top = 0;
        DisplaySetPtr displaySet;
        enum { Patient, Study, Item, Objects } kind = Item;
        std::size_t count = 1;  ///< Of objects without pixels.
    };

    bool showsIdentity() const { return workstation_.display().showsIdentity; }
    void follow() {
        const std::shared_ptr<const Catalogue> partial = workstation_.partialCatalogue.lock();
        const std::shared_ptr<const Catalogue> catalogue = partial ? partial : workstation_.catalogue;
        isPartial_ = partial != nullptr;
        stored_.follow();
        const bool hasChoice =
            !stored_.all().empty() || catalogue->displaySets.size() + catalogue->objects.size() > 1 || isPartial_;
        if (Show(workstation_.showsPanels && hasChoice)) GetParent()->Layout();
        std::vector<const DisplaySet*> open;
        const Scene& scene = workstation_.scene();
        for (const Layer* layer : layersIn(scene, scene.screen.viewports())) open.push_back(layer->displaySet.get());
        const State state{catalogue.get(), open, showsIdentity()};
        if (std::exchange(painted_, state) != state) Refresh(false);
        if (listed_.lock() != catalogue) list(catalogue);
        const int height = stored_.all().empty() ? storedTop_ : topOfStored(stored_.all().size());
        if (std::exchange(height_, height) != height) SetVirtualSize(-1, height);
    }

    void list(const std::shared_ptr<const Catalogue>& catalogue) {
        listed_ = catalogue;
        pressed_ = nullptr;

        thumbnailTasks_.cancelAll();
        thumbnails_.clear();
        rows_.clear();
        int top = 2;
        const auto add = [&](Row row, int height) {
            row.top = std::exchange(top, top + height);
            rows_.push_back(std::move(row));
        };
        for (const Patient& patient : catalogue->patients()) {
            add({0, patient.studies[0].series[0].displaySets[0], Row::Patient}, kHeadingHeight + 4);
            for (const Study& study : patient.studies) {
                if (!study.uid.empty()) add({0, study.series[0].displaySets[0], Row::Study}, kHeadingHeight);
                std::map<DisplaySetKind, std::vector<DisplaySetPtr>> objects;
                for (const Series& series : study.series) {
                    for (const DisplaySetPtr& displaySet : series.displaySets) {
                        if (displaySet->load) add({0, displaySet, Row::Item}, kSeriesHeight);
                        if (!displaySet->load) objects[displaySet->kind].push_back(displaySet);
                    }
                }
                for (const auto& [kind, members] : objects)
                    add({0, members[0], Row::Objects, members.size()}, kHeadingHeight);
            }
        }
        storedTop_ = top + (rows_.empty() ? 0 : kHeadingHeight);
        Refresh(false);
    }

    int topOfStored(std::size_t index) const {
        return storedTop_ + kHeadingHeight + 12 + static_cast<int>(index) * StoredStudies::kRowHeight;
    }

    std::optional<std::size_t> storedAt(const wxPoint& position) const {
        const int y = CalcUnscrolledPosition(position).y;
        if (y < topOfStored(0) || y >= topOfStored(stored_.all().size())) return std::nullopt;
        return (y - topOfStored(0)) / StoredStudies::kRowHeight;
    }

    /// None while the scan goes on: a series may still lack slices.
    DisplaySetPtr seriesAt(const wxPoint& position) const {
        if (isPartial_ || !GetClientRect().Contains(position)) return nullptr;
        const int y = CalcUnscrolledPosition(position).y;
        const auto row = std::ranges::find_if(
            rows_, [&](const Row& r) { return r.kind == Row::Item && y >= r.top && y < r.top + kSeriesHeight; });
        return row == rows_.end() ? nullptr : row->displaySet;
    }

    void release(const wxPoint& position) {
        const DisplaySetPtr displaySet = std::exchange(pressed_, nullptr);
        if (HasCapture()) ReleaseMouse();
        area_.markCell(std::nullopt);
        if (!displaySet) return;
        if (seriesAt(position) == displaySet) return openSeries(workstation_, displaySet);
        if (const auto cell = area_.cellAt(ClientToScreen(position))) openSeries(workstation_, displaySet, cell);
    }

    void showMenu(const DisplaySetPtr& displaySet) {
        if (!displaySet || workstation_.scene().isEmpty()) return;
        wxMenu menu;
        menu.Bind(
            wxEVT_MENU,
            [this, displaySet](wxCommandEvent&) {
                const Scene& scene = workstation_.scene();
                openSeries(workstation_, displaySet, scene.screen.cellOf(scene.activeViewport));
            },
            menu.Append(wxID_ANY, "&Show in the active viewport")->GetId());
        for (const auto& [label, how] : {std::pair("&Compare beside the open series", Joining::Compared),
                                         {"&Fuse onto it", Joining::Fused},
                                         {"Lay over it as a &label map", Joining::Labels},
                                         {"Open in another &3D view", Joining::In3dView}}) {
            menu.Bind(
                wxEVT_MENU,
                [this, displaySet, how = how](wxCommandEvent&) { joinSeries(workstation_, displaySet, {how}); },
                menu.Append(wxID_ANY, label)->GetId());
        }
        PopupMenu(&menu);
    }

    /// One at a time, and only for rows in sight. A failure leaves the square empty; opening the series says why.
    void requestThumbnail(const DisplaySetPtr& displaySet) {
        if (isPartial_ || thumbnailTasks_.current() != nullptr || !thumbnails_.try_emplace(displaySet.get()).second)
            return;
        thumbnailTasks_.start("", [this, displaySet, store = workstation_.volumeStore()](Job& job) {
            return [this, displaySet, image = thumbnailOf(displaySet, 2 * kThumbnailSide, store, job)] {
                thumbnails_[displaySet.get()] = image;
            };
        });
    }

    Overlay headingOf(const Row& row, double width) const {
        const DisplaySet& displaySet = *row.displaySet;
        if (row.kind == Row::Objects)
            return {Label{fmt::format("{} × {}, not shown", row.count, displaySet.kindName()),
                          {6, 2},
                          {0, 0},
                          Colour(0.6),
                          11,
                          false,
                          width - 10}};
        if (row.kind == Row::Study) {
            const std::string text(trimmed((showsIdentity() ? displaySet.identity.studyDate : "") + "  " +
                                           (showsIdentity() ? displaySet.studyDescription : "")));
            return {
                Label{text.empty() ? "Study" : text, {6, 2}, {0, 0}, Colour(0.62, 0.74, 0.9), 11, false, width - 10}};
        }
        const std::string name(
            trimmed(readableName(displaySet.identity.patientName) + "  " + displaySet.identity.patientId));
        return titleOf(name.empty() ? "No patient named" : (showsIdentity() ? name : "Patient"), width);
    }

    void paintSeries(cairo_t* cairo, const DisplaySetPtr& displaySet, double width) {
        const bool isOpen = std::ranges::count(std::get<1>(painted_), displaySet.get()) > 0;
        if (isOpen)
            paintOverlay(cairo, {Polygon{{{0, 0}, {width, 0}, {width, kSeriesHeight - 1}, {0, kSeriesHeight - 1}},
                                         Colour(0.14, 0.27, 0.42),
                                         {Colour(0), 0}}});
        cairo_translate(cairo, 5, 4);
        requestThumbnail(displaySet);
        const auto thumbnail = thumbnails_.find(displaySet.get());
        paintImage(cairo, thumbnail != thumbnails_.end() && thumbnail->second ? *thumbnail->second : Image({1, 1}),
                   Vec2(kThumbnailSide));
        Overlay text;
        const auto addLine = [&](const std::string& line, const Colour& colour) {
            text.emplace_back(Label{line,
                                    {kThumbnailSide + 7, 16.0 * static_cast<double>(text.size())},
                                    {0, 0},
                                    colour * (isPartial_ ? 0.7 : 1),
                                    11,
                                    false,
                                    width - kThumbnailSide - 14});
        };
        addLine(shownNameOf(*displaySet, showsIdentity()), Colour(0.95));
        addLine(planeOf(*displaySet), Colour(0.7));
        addLine(countsOf(*displaySet), Colour(0.7));
        if (!displaySet->warnings.empty()) addLine(counted(displaySet->warnings.size(), "warning"), kWarningColour);
        paintOverlay(cairo, text);
    }

    void paint(cairo_t* cairo) {
        cairo_set_source_rgb(cairo, 0.105, 0.11, 0.125);
        cairo_paint(cairo);
        const Vec2 size = clientSizeOf(this);
        const auto paintAt = [&](int unscrolledTop, const auto& paintRow) {
            const int top = CalcScrolledPosition({0, unscrolledTop}).y;
            if (top + kSeriesHeight < 0 || top > size.y) return;
            cairo_save(cairo);
            cairo_translate(cairo, 0, top);
            paintRow();
            cairo_restore(cairo);
        };
        for (const Row& row : rows_)
            paintAt(row.top, [&] {
                row.kind == Row::Item ? paintSeries(cairo, row.displaySet, size.x)
                                      : paintOverlay(cairo, headingOf(row, size.x));
            });
        if (const auto catalogue = listed_.lock(); catalogue && !rows_.empty() && !isPartial_)
            paintAt(storedTop_ - kHeadingHeight, [&] { paintOverlay(cairo, {summaryOf(*catalogue, size.x)}); });
        if (!stored_.all().empty())
            paintAt(storedTop_ + 6, [&] { paintOverlay(cairo, titleOf("Retrieved studies", size.x)); });
        for (std::size_t index = 0; index < stored_.all().size(); ++index)
            paintAt(topOfStored(index), [&] { paintOverlay(cairo, stored_.rowOf(index, size.x)); });
    }

    using State = std::tuple<const Catalogue*, std::vector<const DisplaySet*>, bool>;

    Workstation& workstation_;
    ViewArea& area_;
    std::weak_ptr<const Catalogue> listed_;
    bool isPartial_ = false;
    std::vector<Row> rows_;
    int storedTop_ = 0;
    int height_ = 0;
    State painted_;
    DisplaySetPtr pressed_;
    std::map<const DisplaySet*, std::optional<Image>> thumbnails_;
    StoredStudies stored_;
    BackgroundTasks thumbnailTasks_;
};

}  // namespace

wxWindow* createSeriesBrowser(wxWindow* parent, Workstation& workstation, ViewArea& area) {
    return new SeriesBrowser(parent, workstation, area);
}

}  // namespace trivox::views
