#include "scene/document.h"

#include <algorithm>
#include <utility>

#include "scene/volume_views.h"

namespace trivox {
namespace {

constexpr std::size_t kMaxUndoSteps = 500;

/// The frame on show is looking around too.
void carryFrames(const std::vector<Layer>& from, std::vector<Layer>& to) {
    for (Layer& layer : to) {
        const auto source = std::ranges::find(from, layer.series, &Layer::series);
        if (source == from.end()) continue;
        layer.frame = source->frame;
        layer.volume = source->volume;
        layer.slices = source->slices;
    }
}

/// Steps keep no voxels in memory, but for those of a view that was closed.
void dropFrames(const std::vector<Layer>& stillShown, std::vector<Layer>& layers) {
    std::vector<Layer> blanks(stillShown.size());
    for (std::size_t index = 0; index < blanks.size(); ++index) blanks[index].series = stillShown[index].series;
    carryFrames(blanks, layers);
}

}  // namespace

void Document::replace(Scene scene) {
    scene_ = std::move(scene);
    beforeGesture_.reset();
    undoSteps_.clear();
    redoSteps_.clear();
    notify();
}

void Document::apply(const std::string& label, const Command& command) {
    if (scene_.isEmpty()) return;
    Scene changed = scene_;
    command(changed);
    settleVolumeViews(scene_, changed);
    if (changed == scene_) return;
    Scene before = std::exchange(scene_, std::move(changed));
    if (isInGesture()) {
        gestureLabel_ = label;
    } else {
        record(label, std::move(before));
    }
    notify();
}

void Document::beginGesture() {
    endGesture();
    beforeGesture_ = scene_;
}

void Document::endGesture() {
    if (!beforeGesture_) return;
    record(gestureLabel_, std::move(*beforeGesture_));
    beforeGesture_.reset();
    notify();
}

void Document::cancelGesture() {
    if (!beforeGesture_) return;
    scene_ = std::move(*beforeGesture_);
    beforeGesture_.reset();
    notify();
}

void Document::record(const std::string& label, Scene before) {
    carryFrames(scene_.layers, before.layers);
    if (before.layers == scene_.layers) return;
    dropFrames(scene_.layers, before.layers);
    undoSteps_.push_back({label, std::move(before.layers), std::move(before.views)});
    if (undoSteps_.size() > kMaxUndoSteps) undoSteps_.pop_front();
    redoSteps_.clear();
}

void Document::travel(std::deque<Step>& from, std::deque<Step>& to) {
    if (from.empty() || isInGesture()) return;
    to.push_back(std::move(from.back()));
    from.pop_back();
    carryFrames(scene_.layers, to.back().layers);
    std::swap(to.back().layers, scene_.layers);
    dropFrames(scene_.layers, to.back().layers);
    if (!std::ranges::equal(to.back().views, scene_.views, {}, &View::layer, &View::layer)) {
        // The slice views stay as they are now.
        for (std::size_t view = 0; scene_.views[view].slice() != nullptr; ++view)
            to.back().views[view].content = scene_.views[view].content;
        std::swap(to.back().views, scene_.views);
        keepViewIndicesValid(scene_);
    }
    notify();
}

void Document::notify() const {
    for (const auto& listener : listeners_) listener();
}

}  // namespace trivox
