#include "views/view_area.h"

#include <algorithm>

#include "render/painter.h"
#include "scene/layout.h"

namespace trivox::views {

ViewArea::ViewArea(wxWindow* parent, Workstation& workstation)
    : wxWindow(parent, wxID_ANY, wxDefaultPosition, wxDefaultSize, wxFULL_REPAINT_ON_RESIZE, "views"),
      workstation_(workstation) {
    paintWith(this, [this](cairo_t* cairo) {
        workstation_.document.scene().isEmpty() ? paintEmpty(cairo) : paintGaps(cairo);
    });
    Bind(wxEVT_SIZE, [this](wxSizeEvent&) { follow(); });
    workstation.onRefresh([this] { follow(); });
}

void ViewArea::paintEmpty(cairo_t* cairo) const {
    cairo_set_source_rgb(cairo, 0, 0, 0);
    cairo_paint(cairo);
    const Vec2 middle = clientSizeOf(this) / 2.0;
    if (const auto slice = workstation_.firstSlice()) {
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
    for (const ViewCanvas* canvas : canvases_) {
        const wxRect place = canvas->GetRect();
        if (canvas->IsShown()) cairo_rectangle(cairo, place.x, place.y, place.width, place.height);
    }
    cairo_set_fill_rule(cairo, CAIRO_FILL_RULE_EVEN_ODD);
    cairo_set_source_rgb(cairo, 0.2, 0.2, 0.22);
    cairo_fill(cairo);
}

PixelSize ViewArea::layoutSize() const {
    const glm::ivec2 size(clientSizeOf(this));
    return {size.x, size.y};
}

PixelSize ViewArea::activeViewSize() const {
    const glm::ivec2 size(clientSizeOf(canvases_.at(workstation_.document.scene().activeView)));
    return {size.x, size.y};
}

void ViewArea::follow() {
    constexpr int kGap = 2;
    const Scene& scene = workstation_.document.scene();
    workstation_.layoutSize = {std::min(layoutSize().width, kMaxPictureSide),
                               std::min(layoutSize().height, kMaxPictureSide)};
    if (scene.isEmpty()) Refresh(false);
    const bool isFirstScene = canvases_.empty() && !scene.isEmpty();
    while (canvases_.size() < scene.views.size())
        canvases_.push_back(new ViewCanvas(this, workstation_, canvases_.size()));

    const std::vector<Tile> tiles = tilesOf(scene, layoutSize(), kGap);
    bool needsFocus = isFirstScene;
    for (std::size_t view = 0; view < canvases_.size(); ++view) {
        ViewCanvas& canvas = *canvases_[view];
        const auto tile = std::ranges::find(tiles, view, &Tile::view);
        if (tile != tiles.end()) {
            const wxRect place(tile->x, tile->y, tile->size.width, tile->size.height);
            if (canvas.GetRect() != place) canvas.SetSize(place);
        }
        // Keys act on the view that has the focus.
        if (canvas.HasFocus() && (tile == tiles.end() || view != scene.activeView)) needsFocus = true;
        canvas.Show(tile != tiles.end());
        canvas.follow();
    }
    if (needsFocus && !scene.isEmpty()) canvases_[scene.activeView]->SetFocus();
}

}  // namespace trivox::views
