#include "views/viewport/view_area.h"

#include <algorithm>

#include <wx/menu.h>
#include "interaction/editor/drawing.h"
#include "render/painter.h"
#include "views/shell/monitor_windows.h"
#include "views/shell/workstation.h"

namespace trivox::views {

namespace {

/// Between cells: wide enough to take hold of.
constexpr int kGap = 4;

std::string areaNameOf(int monitor) {
    return monitor == 0 ? "views" : "views-" + std::to_string(monitor + 1);
}

/// Null while that monitor has no window on show.
ViewArea* areaOf(int monitor) {
    auto* area = dynamic_cast<ViewArea*>(wxWindow::FindWindowByName(areaNameOf(monitor)));
    return area != nullptr && (monitor == 0 || area->IsShownOnScreen()) ? area : nullptr;
}

}  // namespace

ViewArea* activeAreaOf(const Session& session) {
    ViewArea* area = areaOf(session.scene().activeMonitor());
    return area != nullptr ? area : areaOf(0);
}

std::optional<std::size_t> cellAt(const wxPoint& onScreen) {
    for (int monitor = kMaxMonitors; monitor-- > 0;) {
        if (const auto cell = areaOf(monitor) != nullptr ? areaOf(monitor)->cellAt(onScreen) : std::nullopt)
            return cell;
    }
    return std::nullopt;
}

void markCellAt(const std::optional<wxPoint>& onScreen) {
    const auto cell = onScreen ? cellAt(*onScreen) : std::nullopt;
    for (int monitor = 0; monitor < kMaxMonitors; ++monitor) {
        if (ViewArea* area = areaOf(monitor)) area->markCell(cell);
    }
}

ViewArea::ViewArea(wxWindow* parent, Workstation& workstation, int monitor)
    : wxWindow(parent, wxID_ANY, wxDefaultPosition, wxDefaultSize, wxFULL_REPAINT_ON_RESIZE, areaNameOf(monitor)),
      workstation_(workstation),
      monitor_(monitor) {
    paintWith(this, [this](cairo_t* cairo) { workstation_.scene().isEmpty() ? paintEmpty(cairo) : paintGaps(cairo); });
    Bind(wxEVT_SIZE, [this](wxSizeEvent&) {
        follow();
        workstation_.refreshSoon();
    });
    bindPointer();
    workstation.onRefresh([this] { follow(); });
}

void ViewArea::paintEmpty(cairo_t* cairo) const {
    cairo_set_source_rgb(cairo, 0, 0, 0);
    cairo_paint(cairo);
    if (monitor_ > 0) return;
    const Vec2 middle = clientSizeOf(this) / 2.0;
    if (const auto slice = workstation_.firstSlice.lock()) {
        const Vec2 size(std::min(middle.x, middle.y));
        paintOverlay(cairo, {Picture{slice, glm::round((middle - size) / 2.0), size}});
        if (workstation_.onPainted) workstation_.onPainted({});
    }
    const char* hint =
        workstation_.tasks.current() != nullptr ? "Opening…" : "Drop a folder or a file here, or choose File > Open";
    paintOverlay(cairo, {Label{hint, middle, Vec2(0.5), Colour(0.55), 16}});
}

void ViewArea::paintGaps(cairo_t* cairo) const {
    cairo_rectangle(cairo, 0, 0, clientSizeOf(this).x, clientSizeOf(this).y);
    for (const auto& [view, canvas] : canvases_) {
        const wxRect place = canvas->GetRect();
        if (canvas->IsShown()) cairo_rectangle(cairo, place.x, place.y, place.width, place.height);
    }
    cairo_set_fill_rule(cairo, CAIRO_FILL_RULE_EVEN_ODD);
    cairo_clip(cairo);
    cairo_set_source_rgb(cairo, 0.2, 0.2, 0.22);
    cairo_paint(cairo);

    const Scene& scene = workstation_.scene();
    for (std::size_t cell = 0; cell < scene.screen.cells.size(); ++cell) {
        if (scene.screen.cells[cell].monitor != monitor_ || (scene.isMaximised && scene.activeMonitor() == monitor_))
            continue;
        const wxRect place = placeOf(cell);
        const Vec2 low(place.x, place.y);
        const Vec2 high = low + Vec2(place.width, place.height);
        if (cell == marked_) paintOverlay(cairo, {rectangle(low - 1.0 * kGap, high + 1.0 * kGap, {0.35, 0.7, 1})});
        if (scene.screen.cells[cell].viewport != kNoViewport) continue;
        paintOverlay(cairo,
                     {rectangle(low, high, Colour(0.04)), Label{"Click a series, or drag it here", (low + high) / 2.0,
                                                                Vec2(0.5), Colour(0.5), 13, false, place.width - 8.0}});
    }
}

PixelSize ViewArea::layoutSize() const {
    const glm::ivec2 size(clientSizeOf(this));
    return {size.x, size.y};
}

PixelSize ViewArea::activeViewSize() const {
    const glm::ivec2 size(clientSizeOf(canvases_.at(workstation_.scene().activeViewport)));
    return {size.x, size.y};
}

wxRect ViewArea::placeOf(std::size_t cell) const {
    const Tile tile = Tile::of(workstation_.scene().screen.cells[cell], layoutSize(), kGap);
    return {tile.x, tile.y, tile.size.width, tile.size.height};
}

std::optional<std::size_t> ViewArea::cellAt(const wxPoint& onScreen) const {
    const Scene& scene = workstation_.scene();
    if (scene.isMaximised && scene.activeMonitor() == monitor_ && GetScreenRect().Contains(onScreen))
        return scene.screen.cellOf(scene.activeViewport);
    for (std::size_t cell = 0; cell < scene.screen.cells.size(); ++cell) {
        if (scene.screen.cells[cell].monitor == monitor_ && placeOf(cell).Contains(ScreenToClient(onScreen)))
            return cell;
    }
    return std::nullopt;
}

void ViewArea::markCell(std::optional<std::size_t> cell) {
    if (std::exchange(marked_, cell) != cell) Refresh(false);
}

std::optional<Divider> ViewArea::dividerAt(const Vec2& position) const {
    const Vec2 span = layoutSize().vec() + 1.0 * kGap;
    for (const Divider& divider : workstation_.scene().screen.dividers()) {
        const double along = position[1 - divider.axis] / span[1 - divider.axis];
        const double offPixels = position[divider.axis] + kGap / 2.0 - divider.at * span[divider.axis];
        if (divider.monitor == monitor_ && std::abs(offPixels) <= kGap && along >= divider.span[0] &&
            along <= divider.span[1])
            return divider;
    }
    return std::nullopt;
}

void ViewArea::bindPointer() {
    Document& document = workstation_.document;
    Bind(wxEVT_LEFT_DOWN, [&](wxMouseEvent& event) {
        const auto divider = dividerAt(pointerEventOf(event).position);
        if (!divider || HasCapture()) return;
        drag_ = {document.scene().screen, *divider};
        document.beginGesture();
        CaptureMouse();
    });
    Bind(wxEVT_MOTION, [&](wxMouseEvent& event) {
        const Vec2 position = pointerEventOf(event).position;
        const auto divider = drag_ ? drag_->divider : dividerAt(position);
        SetCursor(divider ? wxCursor(divider->axis == 0 ? wxCURSOR_SIZEWE : wxCURSOR_SIZENS) : wxNullCursor);
        dragTo(position);
    });
    Bind(wxEVT_LEFT_UP, [&](wxMouseEvent& event) {
        dragTo(pointerEventOf(event).position);
        if (HasCapture()) ReleaseMouse();
        if (std::exchange(drag_, std::nullopt)) document.endGesture();
    });
    Bind(wxEVT_MOUSE_CAPTURE_LOST, [&](wxMouseCaptureLostEvent&) {
        if (std::exchange(drag_, std::nullopt)) document.cancelGesture();
    });
    // Canvases would take it over.
    Bind(wxEVT_LEAVE_WINDOW, [this](wxMouseEvent&) {
        if (!drag_) SetCursor(wxNullCursor);
    });
    Bind(wxEVT_RIGHT_UP, [this](wxMouseEvent& event) {
        if (const auto cell = cellAt(ClientToScreen(event.GetPosition())); cell && !drag_) showCellMenu(*cell);
    });
}

void ViewArea::dragTo(const Vec2& position) {
    if (!drag_ || !workstation_.document.isInGesture()) return;
    const Vec2 fractions = (position + kGap / 2.0) / (layoutSize().vec() + 1.0 * kGap);
    workstation_.document.apply("Move divider", [&](Scene& scene) {
        scene.screen = drag_->before;
        scene.screen.move(drag_->divider, fractions[drag_->divider.axis]);
    });
}

void ViewArea::showCellMenu(std::size_t cell) {
    wxMenu menu;
    menu.Bind(
        wxEVT_MENU, [&](wxCommandEvent&) { workstation_.run("close-cell", {static_cast<double>(cell + 1)}); },
        menu.Append(wxID_ANY, "&Close this cell")->GetId());
    PopupMenu(&menu);
}

void ViewArea::follow() {
    const Scene& scene = workstation_.scene();
    const bool isInUse = monitor_ < std::ssize(workstation_.monitors);
    // Before the first layout it has no size to speak of.
    if (isInUse && layoutSize().width > 50 && layoutSize().height > 50) {
        const std::map<std::string, double>& pitchesMm = workstation_.settings().pixelPitchesMm;
        const auto pitch = pitchesMm.empty() ? pitchesMm.end() : pitchesMm.find(monitorNameOf(this));
        const Monitor now{
            {std::min(layoutSize().width, kMaxPictureSide), std::min(layoutSize().height, kMaxPictureSide)},
            kGap,
            GetContentScaleFactor(),
            pitch != pitchesMm.end() ? std::optional(pitch->second) : std::nullopt};
        if (std::exchange(workstation_.monitors[monitor_], now) != now) workstation_.refreshSoon();
    }
    if (std::exchange(painted_, scene.screen) != scene.screen || scene.isEmpty()) Refresh(false);

    bool needsFocus = canvases_.empty();
    const std::vector<Tile> tiles = isInUse ? scene.tiles(layoutSize(), kGap, monitor_) : std::vector<Tile>{};
    for (const Tile& tile : tiles) {
        if (!canvases_.contains(tile.view)) canvases_[tile.view] = new ViewCanvas(this, workstation_, tile.view);
    }
    for (const auto& [view, canvas] : canvases_) {
        const auto tile = std::ranges::find(tiles, view, &Tile::view);
        if (tile != tiles.end()) {
            const wxRect place(tile->x, tile->y, tile->size.width, tile->size.height);
            if (canvas->GetRect() != place) canvas->SetSize(place);
        }
        // Keys act on the view that has the focus.
        if (canvas->HasFocus() && view != scene.activeViewport) needsFocus = true;
        // Another monitor may have a canvas for the same viewport.
        if (canvas->Show(tile != tiles.end())) canvas->SetName(canvas->IsShown() ? canvasNameOf(view) : "");
        canvas->follow();
    }
    // When the active viewport is in another window, any canvas here hands the keys on to it.
    const bool holdsActive = std::ranges::count(tiles, scene.activeViewport, &Tile::view) > 0;
    if (needsFocus && !tiles.empty() && (monitor_ == 0 || IsDescendant(FindFocus())))
        canvases_.at(holdsActive ? scene.activeViewport : tiles[0].view)->SetFocus();
}

}  // namespace trivox::views
