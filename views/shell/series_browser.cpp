#include <fmt/format.h>
#include <fmt/ranges.h>
#include <wx/wx.h>

#include <algorithm>
#include <map>

#include "core/text.h"
#include "interaction/text/study_text.h"
#include "render/painter.h"
#include "scene/model/series.h"
#include "session/hanging.h"
#include "session/objects.h"
#include "session/opening.h"
#include "views/pacs/stored_studies.h"
#include "views/panels/panels.h"
#include "views/shell/series_rows.h"
#include "views/shell/workstation.h"
#include "views/viewport/view_area.h"
#include "views/widgets/wx_support.h"
#include "workflows/open.h"

namespace trivox::views {
namespace {

class SeriesBrowser final : public wxScrolledCanvas {
public:
    SeriesBrowser(wxWindow* parent, Workstation& workstation)
        : wxScrolledCanvas(parent, wxID_ANY, wxDefaultPosition,
                           {std::max(kLeastListWidth, workstation.settings().listWidth), -1},
                           wxVSCROLL | wxFULL_REPAINT_ON_RESIZE, "series"),
          workstation_(workstation),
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
        for (const auto& type : {wxEVT_LEFT_DOWN, wxEVT_LEFT_DCLICK})
            Bind(type, [this](wxMouseEvent& event) { press(event); });
        Bind(wxEVT_MOTION, [this](wxMouseEvent& event) { hover(event.GetPosition()); });
        Bind(wxEVT_LEFT_UP, [this](wxMouseEvent& event) { release(event.GetPosition()); });
        Bind(wxEVT_RIGHT_UP, [this](wxMouseEvent& event) {
            if (const auto study = storedAt(event.GetPosition())) return stored_.showMenu(this, *study);
            if (const auto row = rowAt(event.GetPosition())) showMenu(*row);
        });
        Bind(wxEVT_MOUSE_CAPTURE_LOST, [this](wxMouseCaptureLostEvent&) {
            pressed_.reset();
            markCellAt(std::nullopt);
        });
        Hide();
        workstation.onRefresh([this] { follow(); });
    }

private:
    using Kind = SeriesRow::Kind;
    /// What is highlighted, and whether names are shown.
    using State = std::tuple<std::set<std::string>, std::set<const DisplaySet*>, std::optional<std::size_t>, bool>;

    bool showsIdentity() const { return workstation_.display().showsIdentity; }

    void follow() {
        const std::shared_ptr<const Catalogue> partial = workstation_.partialCatalogue.lock();
        const std::shared_ptr<const Catalogue> catalogue = partial ? partial : workstation_.catalogue;
        const Scene& scene = workstation_.scene();
        isPartial_ = partial != nullptr;
        stored_.follow();
        const bool hasChoice = !stored_.all().empty() ||
                               catalogue->displaySets.size() + catalogue->objects.size() > 1 || isPartial_ ||
                               !scene.keyImages.empty();
        if (Show(workstation_.showsPanels && hasChoice)) GetParent()->Layout();

        State state{{}, {}, scene.shownKeyImage, showsIdentity()};
        for (const Layer* layer : layersIn(scene, scene.screen.viewports())) {
            std::get<1>(state).insert(layer->displaySet.get());
            if (layer->displaySet->pages) std::get<0>(state).insert(layer->displaySet->uid);
            if (layer->presentationState) std::get<0>(state).insert(layer->presentationState->object->uid);
        }
        if (std::exchange(painted_, state) != state) Refresh(false);
        std::vector<std::string> labels(scene.keyImages.size());
        std::ranges::transform(scene.keyImages, labels.begin(), &KeyImage::label);
        const bool hasNewKeyImage = labels.size() > keyLabels_.size();
        if (std::exchange(keyLabels_, labels) != labels || listed_.lock() != catalogue) list(catalogue);
        const int height = stored_.all().empty() ? storedTop_ : topOfStored(stored_.all().size());
        if (std::exchange(height_, height) != height) SetVirtualSize(-1, height);
        if (hasNewKeyImage && scene.shownKeyImage && CalcScrolledPosition({0, storedTop_}).y > GetClientSize().y)
            Scroll(0, (storedTop_ - GetClientSize().y) / 24 + 1);
    }

    void list(const std::shared_ptr<const Catalogue>& catalogue) {
        if (std::exchange(listed_, catalogue).lock() != catalogue) {
            pressed_ = nullptr;
            thumbnailTasks_.cancelAll();
            std::erase_if(thumbnails_, [&](const auto& entry) {
                return std::ranges::count(catalogue->displaySets, entry.first) == 0 || !entry.second;
            });
        }
        rows_ = SeriesRow::allOf(*catalogue, workstation_.scene().keyImages);
        storedTop_ = rows_.empty() ? 2 : rows_.back().top + rows_.back().height();
        Refresh(false);
    }

    int topOfStored(std::size_t index) const {
        return storedTop_ + 33 + static_cast<int>(index) * StoredStudies::kRowHeight;
    }

    std::optional<std::size_t> storedAt(const wxPoint& position) const {
        const int y = CalcUnscrolledPosition(position).y;
        if (y < topOfStored(0) || y >= topOfStored(stored_.all().size())) return std::nullopt;
        return (y - topOfStored(0)) / StoredStudies::kRowHeight;
    }

    /// None while the scan goes on: a series may still lack slices.
    std::optional<SeriesRow> rowAt(const wxPoint& position) const {
        const int y = CalcUnscrolledPosition(position).y;
        const auto row = std::ranges::find_if(
            rows_, [&](const SeriesRow& own) { return y >= own.top && y < own.top + own.height(); });
        return isPartial_ || !GetClientRect().Contains(position) || row == rows_.end() ? std::nullopt
                                                                                       : std::optional(*row);
    }

    void press(const wxMouseEvent& event) {
        const auto row = rowAt(event.GetPosition());
        pressed_ = row && row->kind == Kind::Series ? row->displaySet : nullptr;
        if (pressed_ && !HasCapture()) CaptureMouse();
        if (const auto study = storedAt(event.GetPosition()); study && event.LeftDown()) stored_.open(*study);
        if (row && row->kind == Kind::Object) workstation_.attempt([&] { openObject(workstation_, row->displaySet); });
        if (row && row->kind == Kind::KeyImage)
            workstation_.run("go-to-key-image", {static_cast<double>(row->number + 1)});
        if (row && row->kind == Kind::Study) hang(workstation_, {row->displaySet, ""});
    }

    void hover(const wxPoint& position) {
        SetCursor(pressed_ && !GetClientRect().Contains(position) ? wxCursor(wxCURSOR_HAND) : wxNullCursor);
        markCellAt(pressed_ ? std::optional(ClientToScreen(position)) : std::nullopt);
        const std::optional<SeriesRow> row = pressed_ ? SeriesRow{Kind::Series, pressed_} : rowAt(position);
        std::string tip;
        std::string hint = storedAt(position) ? "Click to open the study, or right-click to compare or remove it" : "";
        if (row && row->kind == Kind::Series) {
            tip = fmt::format("{}", fmt::join(row->displaySet->warnings, "\n"));
            hint = shownNameOf(*row->displaySet, showsIdentity()) +
                   ": click to open it, drag it onto one cell, or right-click to compare or fuse it";
        } else if (row && row->kind == Kind::Object) {
            tip = row->text;
            hint = joined({showsIdentity() ? row->displaySet->description : "", "Click to open it"}, ". ");
        } else if (row && (row->kind == Kind::Study || row->kind == Kind::KeyImage)) {
            hint = row->kind == Kind::Study ? "Click to hang this study"
                                            : "Click to go to it, or right-click to delete it";
        }
        if (toWx(tip) != GetToolTipText()) SetToolTip(toWx(tip));
        workstation_.setStatus(hint);
    }

    void release(const wxPoint& position) {
        const DisplaySetPtr displaySet = std::exchange(pressed_, nullptr);
        if (HasCapture()) ReleaseMouse();
        markCellAt(std::nullopt);
        if (!displaySet) return;
        if (const auto row = rowAt(position); row && row->displaySet == displaySet)
            return openSeries(workstation_, displaySet);
        if (const auto cell = cellAt(ClientToScreen(position))) openSeries(workstation_, displaySet, cell);
    }

    void showMenu(const SeriesRow& row) {
        if ((row.kind != Kind::Series && row.kind != Kind::KeyImage) || workstation_.scene().isEmpty()) return;
        wxMenu menu;
        const auto add = [&](const char* label, const std::function<void()>& run) {
            menu.Bind(
                wxEVT_MENU, [run](wxCommandEvent&) { run(); }, menu.Append(wxID_ANY, label)->GetId());
        };
        if (row.kind == Kind::KeyImage) {
            add("&Delete", [&] { workstation_.run("delete-key-image", {static_cast<double>(row.number + 1)}); });
        } else {
            add("&Show in the active viewport", [&] {
                const Scene& scene = workstation_.scene();
                openSeries(workstation_, row.displaySet, scene.screen.cellOf(scene.activeViewport));
            });
            for (const auto& [label, how] : {std::pair("&Compare beside the open series", Joining::Compared),
                                             {"&Fuse onto it", Joining::Fused},
                                             {"Add its &labels as segments", Joining::Labels},
                                             {"Open in another &3D view", Joining::In3dView}})
                add(label, [&, how = how] { joinSeries(workstation_, row.displaySet, {how}); });
        }
        PopupMenu(&menu);
    }

    /// One at a time, and only for rows in sight. A failure leaves the square empty; opening the series says why.
    void paintThumbnail(cairo_t* cairo, const DisplaySetPtr& displaySet) {
        if (!isPartial_ && thumbnailTasks_.current() == nullptr && thumbnails_.try_emplace(displaySet).second) {
            thumbnailTasks_.start("", [this, displaySet, store = workstation_.volumeStore()](Job& job) {
                return [this, displaySet, image = thumbnailOf(displaySet, 2 * SeriesRow::kThumbnailSide, store, job)] {
                    thumbnails_[displaySet] = image;
                };
            });
        }
        const auto thumbnail = thumbnails_.find(displaySet);
        cairo_translate(cairo, 5, 4);
        paintImage(cairo, thumbnail != thumbnails_.end() && thumbnail->second ? *thumbnail->second : Image({1, 1}),
                   Vec2(SeriesRow::kThumbnailSide));
        cairo_translate(cairo, -5, -4);
    }

    void paintRow(cairo_t* cairo, const SeriesRow& row, double width) {
        const auto& [objects, series, keyImage, isNamed] = painted_;
        const bool isOpen = (row.kind == Kind::Series && series.contains(row.displaySet.get())) ||
                            (row.kind == Kind::Object && objects.contains(row.displaySet->uid)) ||
                            (row.kind == Kind::KeyImage && keyImage == row.number);
        const double bottom = row.height() - 1;
        if (isOpen)
            paintOverlay(cairo, {Polygon{{{0, 0}, {width, 0}, {width, bottom}, {0, bottom}},
                                         Colour(0.14, 0.27, 0.42),
                                         {Colour(0), 0}}});
        if (row.kind == Kind::Series) paintThumbnail(cairo, row.displaySet);
        if (row.kind != Kind::Summary || !isPartial_) paintOverlay(cairo, row.drawing(width, isNamed));
    }

    void paint(cairo_t* cairo) {
        cairo_set_source_rgb(cairo, 0.105, 0.11, 0.125);
        cairo_paint(cairo);
        const Vec2 size = clientSizeOf(this);
        const auto paintAt = [&](int unscrolledTop, const auto& paintIt) {
            const int top = CalcScrolledPosition({0, unscrolledTop}).y;
            if (top + SeriesRow{}.height() < 0 || top > size.y) return;
            cairo_save(cairo);
            cairo_translate(cairo, 0, top);
            paintIt();
            cairo_restore(cairo);
        };
        for (const SeriesRow& row : rows_) paintAt(row.top, [&] { paintRow(cairo, row, size.x); });
        if (!stored_.all().empty())
            paintAt(storedTop_ + 6, [&] { paintOverlay(cairo, listTitleOf("Retrieved studies", size.x)); });
        for (std::size_t index = 0; index < stored_.all().size(); ++index)
            paintAt(topOfStored(index), [&] { paintOverlay(cairo, stored_.rowOf(index, size.x)); });
    }

    Workstation& workstation_;
    std::weak_ptr<const Catalogue> listed_;
    std::vector<std::string> keyLabels_;
    bool isPartial_ = false;
    std::vector<SeriesRow> rows_;
    int storedTop_ = 0;
    int height_ = 0;
    State painted_;
    DisplaySetPtr pressed_;
    std::map<DisplaySetPtr, std::optional<Image>> thumbnails_;
    StoredStudies stored_;
    BackgroundTasks thumbnailTasks_;
};

}  // namespace

wxWindow* createSeriesBrowser(wxWindow* parent, Workstation& workstation) {
    return new SeriesBrowser(parent, workstation);
}

}  // namespace trivox::views
