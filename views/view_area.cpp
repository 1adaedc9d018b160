#include "views/view_area.h"

#include <algorithm>

#include "render/painter.h"
#include "scene/layout.h"

namespace trivox::views {

ViewArea::ViewArea(wxWindow* parent, Workstation& workstation)
    : wxWindow(parent, wxID_ANY, wxDefaultPosition, wxDefaultSize, wxFULL_REPAINT_ON_RESIZE, "views"),
      workstation_(workstation) {
    paintWith(this, [this](cairo_t* cairo) {
        const bool isEmpty = workstation_.document.scene().isEmpty();
        const double grey = isEmpty ? 0 : 0.2;
        cairo_set_source_rgb(cairo, grey, grey, grey * 1.1);
        cairo_paint(cairo);
        if (isEmpty) {
            const char* hint = workstation_.tasks.current() != nullptr
                                   ? "Opening…"
                                   : "Drop a folder or a file here, or choose File > Open";
            paintOverlay(cairo, {Label{hint, clientSizeOf(this) / 2.0, Vec2(0.5), Colour(0.55), 16}});
        }
    });
    Bind(wxEVT_SIZE, [this](wxSizeEvent&) { follow(); });
    workstation.onRefresh([this] { follow(); });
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
        } else if (canvas.HasFocus()) {
            needsFocus = true;
        }
        canvas.Show(tile != tiles.end());
        canvas.follow();
    }
    if (needsFocus && !scene.isEmpty()) canvases_[scene.activeView]->SetFocus();
}

}  // namespace trivox::views
