#include <wx/scrolwin.h>

#include <algorithm>

#include "io/presets/library.h"
#include "render/painter.h"
#include "scene/model/anatomy.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/survey.h"
#include "views/actions/preset_files.h"
#include "views/panels/panels.h"
#include "views/shell/workstation.h"
#include "views/widgets/canvas_keys.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

constexpr int kColumns = 4;
constexpr int kScrollStep = 12;
constexpr int kCaptionHeight = 16;
constexpr int kThumbnailPixels = 128;

class PresetGallery final : public wxScrolledCanvas {
public:
    PresetGallery(wxWindow* parent, Workstation& workstation, std::shared_ptr<const bool> showsAll)
        : wxScrolledCanvas(parent, wxID_ANY, wxDefaultPosition, {-1, 100},
                           wxVSCROLL | wxWANTS_CHARS | wxFULL_REPAINT_ON_RESIZE, "gallery"),
          workstation_(workstation),
          showsAll_(std::move(showsAll)) {
        SetScrollRate(0, kScrollStep);
        ShowScrollbars(wxSHOW_SB_NEVER, wxSHOW_SB_ALWAYS);
        paintWith(this, [this](cairo_t* cairo) {
            paint(cairo);
            paintFocus(cairo, this);
        });
        Bind(wxEVT_SIZE, [this](wxSizeEvent& event) {
            fitHeight();
            event.Skip();
        });
        Bind(wxEVT_LEFT_DOWN, [this](wxMouseEvent& event) {
            if (const Preset* preset = presetAt(event.GetPosition())) choose(*preset);
        });
        Bind(wxEVT_KEY_DOWN, &PresetGallery::handleKey, this);
        explainKeysOnFocus(this, workstation, "The arrows choose a preset.");
        Bind(wxEVT_RIGHT_UP, [this](wxMouseEvent& event) {
            const Preset* preset = presetAt(event.GetPosition());
            if (preset != nullptr && isUsers(*preset)) askToRemovePreset(this, workstation_, Preset(*preset));
        });
        Bind(wxEVT_MOTION, [this](wxMouseEvent& event) {
            const Preset* preset = presetAt(event.GetPosition());
            workstation_.setStatus(preset == nullptr
                                       ? ""
                                       : (isUsers(*preset) ? preset->name + ": your preset. Right click deletes it."
                                                           : preset->description));
        });
        Bind(wxEVT_LEAVE_WINDOW, [this](wxMouseEvent&) { workstation_.setStatus(""); });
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

    void fitHeight() { SetVirtualSize(-1, static_cast<int>(cornerOf(entries_.size() + kColumns - 1).y)); }
    bool isUsers(const Preset& preset) const { return &preset - presets_->data() >= std::ssize(builtInPresets()); }

    const Preset* presetAt(const wxPoint& position) const {
        const wxPoint unscrolled = CalcUnscrolledPosition(position);
        const glm::ivec2 cell(Vec2(unscrolled.x, unscrolled.y) / cellSize());
        const int index = cell.y * kColumns + cell.x;
        return cell.x < kColumns && index >= 0 && index < std::ssize(entries_) ? entries_[index].preset : nullptr;
    }

    void choose(const Preset& preset) {
        workstation_.document.apply("Choose preset", [&](Scene& scene) { applyPreset(scene.volumeLayer(), preset); });
    }

    void handleKey(wxKeyEvent& event) {
        const auto arrow = arrowOf(event);
        if (!arrow || entries_.empty()) return event.Skip(!HandleAsNavigationKey(event));
        const auto chosen =
            std::ranges::find(entries_, chosenName_, [](const Entry& entry) { return entry.preset->name; });
        const std::ptrdiff_t wanted =
            chosen == entries_.end() ? 0 : chosen - entries_.begin() + std::lround(arrow->x + kColumns * arrow->y);
        const std::size_t index = std::clamp<std::ptrdiff_t>(wanted, 0, std::ssize(entries_) - 1);
        choose(*entries_[index].preset);
        Scroll(0, static_cast<int>(std::max(cornerOf(index).y - (clientSizeOf(this).y - cellSize().y) / 2, 0.0)) /
                      kScrollStep);
    }

    void follow() {
        const Scene& scene = workstation_.scene();
        if (!scene.has3d()) {
            // Thumbnails that wait would keep the closed study in memory.
            for (const RenderService::Slot slot : slots_) workstation_.renderService().drop(slot);
            if (!entries_.empty()) Refresh(false);
            entries_.clear();
            return displaySet_.reset();
        }
        const Layer& layer = scene.volumeLayer();
        if (std::exchange(chosenName_, presetLabelOf(layer)) != presetLabelOf(layer)) Refresh(false);
        // Stepping through a series' frames keeps its thumbnails.
        const bool isSame =
            displaySet_.lock() == layer.displaySet && presets_ == workstation_.presets && showedAll_ == *showsAll_;
        if (isSame || !IsShownOnScreen()) return;
        displaySet_ = layer.displaySet;
        presets_ = workstation_.presets;
        showedAll_ = *showsAll_;
        entries_.clear();
        for (const Preset& preset : *presets_) {
            if (!showedAll_ && !isUsers(preset) && !suits(preset, layer)) continue;
            if (slots_.size() == entries_.size())
                slots_.push_back(
                    workstation_.claimSlot([this](const RenderService::Delivery& delivery) { receive(delivery); }));
            entries_.push_back({&preset, slots_[entries_.size()], nullptr});
        }
        std::ranges::sort(entries_, {}, [&](const Entry& entry) {
            const Preset& preset = *entry.preset;
            return std::tuple(!isUsers(preset), !suits(preset, layer), preset.modality.empty(), preset.id);
        });
        askForThumbnails(layer);
        volume_ = layer.volume;
        fitHeight();
        Scroll(0, 0);
        Refresh(false);
    }

    /// Those that need a part of the anatomy wait for it here, and not on the thread that draws the slices.
    void askForThumbnails(const Layer& layer) {
        const Grid framed = framedGridOf(layer);
        std::vector<std::pair<RenderService::Slot, VolumeRequest>> waiting;
        for (const Entry& entry : entries_) {
            const VolumeRequest request = thumbnailRequest(layer, *entry.preset, framed);
            workstation_.renderService().drop(entry.slot);
            if (std::ranges::all_of(request.anatomy, [&](const AnatomyUse& use) {
                    return foundPart(layer.volume, use.part).has_value();
                })) {
                workstation_.renderService().submitInBackground(entry.slot, request);
            } else {
                waiting.emplace_back(entry.slot, request);
            }
        }
        ++round_;
        if (waiting.empty()) return;
        workstation_.tasks.start("thumbnails", [this, waiting, round = round_](Job& job) {
            for (const auto& [slot, request] : waiting) {
                for (const AnatomyUse& use : request.anatomy) findPart(request.volume, use.part, job);
            }
            return [this, waiting, round] {
                for (const auto& [slot, request] : waiting) {
                    if (round == round_ && !entries_.empty())
                        workstation_.renderService().submitInBackground(slot, request);
                }
            };
        });
    }

    static VolumeRequest thumbnailRequest(Layer layer, const Preset& preset, const Grid& framed) {
        applyPreset(layer, preset);
        layer.segmentation = nullptr;
        VolumeRequest request;
        request.volume = layer.volume;
        request.camera =
            Camera{}.framing(framed, Side::Anterior).orbited({0, 0, 1}, glm::radians(20.0)).fittedTo(Vec2(1));
        request.size = {kThumbnailPixels, kThumbnailPixels};
        request.presentation = layer.volumeProperty;
        request.anatomy = anatomyUsesOf(layer);
        request.presentation.sampling = {};
        request.presentation.tone = {};
        request.presentation.cinematic = {.samples = 8};
        request.presentation.stepMm = std::max(request.presentation.stepMm, layer.grid().radiusMm() / 250);
        request.coarsestVoxelMm = coarsestVoxelMmOf(request);
        return request;
    }

    void receive(const RenderService::Delivery& delivery) {
        const auto& request = std::get<VolumeRequest>(delivery.request);
        for (Entry& entry : entries_) {
            if (request.volume == volume_.lock() && delivery.slot == entry.slot) entry.thumbnail = delivery.frame;
        }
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
    std::shared_ptr<const bool> showsAll_;
    bool showedAll_ = false;
    std::shared_ptr<const std::vector<Preset>> presets_;
    std::vector<Entry> entries_;
    std::vector<RenderService::Slot> slots_;
    std::weak_ptr<const DisplaySet> displaySet_;
    std::weak_ptr<const Volume> volume_;
    std::string chosenName_;
    int round_ = 0;
};

}  // namespace

wxWindow* createPresetGallery(wxWindow* parent, Workstation& workstation, std::shared_ptr<const bool> showsAll) {
    return new PresetGallery(parent, workstation, std::move(showsAll));
}

}  // namespace trivox::views
