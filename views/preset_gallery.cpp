#include <wx/scrolwin.h>

#include <algorithm>

#include "io/presets/preset_file.h"
#include "render/painter.h"
#include "scene/defaults.h"
#include "views/panels.h"
#include "views/wx_support.h"

namespace trivox::views {
namespace {

constexpr int kColumns = 4;
constexpr int kCaptionHeight = 16;
constexpr int kThumbnailPixels = 128;

class PresetGallery final : public wxScrolledCanvas {
public:
    PresetGallery(wxWindow* parent, Workstation& workstation)
        : wxScrolledCanvas(parent, wxID_ANY, wxDefaultPosition, {-1, 100}, wxVSCROLL | wxFULL_REPAINT_ON_RESIZE,
                           "gallery"),
          workstation_(workstation) {
        for (const Preset& preset : builtInPresets()) {
            entries_.push_back(
                {&preset, workstation.claimSlot([this](const RenderService::Delivery& delivery) { receive(delivery); }),
                 nullptr});
        }
        SetScrollRate(0, 12);
        ShowScrollbars(wxSHOW_SB_NEVER, wxSHOW_SB_ALWAYS);
        paintWith(this, [this](cairo_t* cairo) { paint(cairo); });
        Bind(wxEVT_SIZE, [this](wxSizeEvent& event) {
            SetVirtualSize(-1, static_cast<int>(cornerOf(entries_.size() - 1).y + cellSize().y));
            event.Skip();
        });
        Bind(wxEVT_LEFT_DOWN, [this](wxMouseEvent& event) {
            if (const Preset* preset = presetAt(event.GetPosition())) {
                workstation_.document.apply("Choose preset",
                                            [&](Scene& scene) { applyPreset(scene.volumeLayer(), *preset); });
            }
        });
        Bind(wxEVT_MOTION, [this](wxMouseEvent& event) {
            const Preset* preset = presetAt(event.GetPosition());
            workstation_.setStatus(preset != nullptr ? preset->description : "");
        });
        workstation.onRefresh([this] { follow(); });
    }

private:
    struct Entry {
        const Preset* preset;
        RenderService::Slot slot;
        std::shared_ptr<const Frame> thumbnail;
    };

    Vec2 cellSize() const {
        const double side = std::max(std::floor(clientSizeOf(this).x / kColumns), 8.0);
        return {side, side + kCaptionHeight};
    }
    Vec2 cornerOf(std::size_t index) const { return Vec2(glm::ivec2(index % kColumns, index / kColumns)) * cellSize(); }

    const Preset* presetAt(const wxPoint& position) const {
        const wxPoint unscrolled = CalcUnscrolledPosition(position);
        const glm::ivec2 cell(Vec2(unscrolled.x, unscrolled.y) / cellSize());
        const int index = cell.y * kColumns + cell.x;
        return cell.x < kColumns && index >= 0 && index < std::ssize(entries_) ? entries_[index].preset : nullptr;
    }

    void follow() {
        const Scene& scene = workstation_.document.scene();
        if (scene.isEmpty()) return;
        const Layer& layer = scene.volumeLayer();
        if (std::exchange(chosenName_, layer.presetName) != layer.presetName) Refresh(false);
        // Stepping through a series' frames keeps its thumbnails.
        if (series_.lock() == layer.series) return;
        series_ = layer.series;
        volume_ = layer.volume;

        const std::string modality = findBuiltInPreset(defaultPresetId(*layer.series, *layer.volume))->modality;
        std::ranges::sort(entries_, {}, [&](const Entry& entry) {
            const Preset& preset = *entry.preset;
            return std::tuple(preset.modality != modality, preset.scale == Preset::Scale::Absolute, preset.id);
        });
        for (Entry& entry : entries_) {
            entry.thumbnail.reset();
            workstation_.renderService().submitInBackground(entry.slot, thumbnailRequest(layer, *entry.preset));
        }
        Scroll(0, 0);
        Refresh(false);
    }

    static VolumeRequest thumbnailRequest(Layer layer, const Preset& preset) {
        applyPreset(layer, preset);
        VolumeRequest request;
        request.volume = layer.volume;
        request.camera =
            Camera{}.framing(layer.grid(), Side::Anterior).orbited({0, 0, 1}, glm::radians(20.0)).fittedTo(Vec2(1));
        request.size = {kThumbnailPixels, kThumbnailPixels};
        request.look = layer.volumeLook;
        request.look.stepMm = std::max(request.look.stepMm, layer.grid().radiusMm() / 250);
        return request;
    }

    void receive(const RenderService::Delivery& delivery) {
        if (std::get<VolumeRequest>(delivery.request).volume != volume_.lock()) return;
        std::ranges::find(entries_, delivery.slot, &Entry::slot)->thumbnail = delivery.frame;
        Refresh(false);
    }

    void paint(cairo_t* cairo) const {
        cairo_set_source_rgb(cairo, 0, 0, 0);
        cairo_paint(cairo);
        const double side = cellSize().x;
        const Colour accent(0.35, 0.7, 1);
        for (std::size_t index = 0; index < entries_.size(); ++index) {
            const Entry& entry = entries_[index];
            const bool isChosen = entry.preset->name == chosenName_;
            cairo_save(cairo);
            cairo_translate(cairo, cornerOf(index).x, cornerOf(index).y + CalcScrolledPosition({0, 0}).y);
            if (entry.thumbnail) paintImage(cairo, entry.thumbnail->image, Vec2(side));
            const Vec2 far = cellSize() - 0.5;
            paintOverlay(cairo, {Polyline{{{0.5, 0.5}, {far.x, 0.5}, far, {0.5, far.y}, {0.5, 0.5}},
                                          {isChosen ? accent : Colour(0.11)}},
                                 Label{entry.preset->name,
                                       {side / 2, side},
                                       {0.5, 0},
                                       isChosen ? accent : Colour(0.78),
                                       10,
                                       false,
                                       side - 2}});
            cairo_restore(cairo);
        }
    }

    Workstation& workstation_;
    std::vector<Entry> entries_;
    std::weak_ptr<const Series> series_;
    std::weak_ptr<const Volume> volume_;
    std::string chosenName_;
};

}  // namespace

wxWindow* createPresetGallery(wxWindow* parent, Workstation& workstation) {
    return new PresetGallery(parent, workstation);
}

}  // namespace trivox::views
