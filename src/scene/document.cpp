#include "scene/document.h"

#include <utility>

namespace trivox {
namespace {

constexpr std::size_t kMaxUndoSteps = 500;

/// The frame on show is looking around too. Steps hold none, so that they keep no voxels in memory.
void carryFrames(const std::vector<Layer>& from, std::vector<Layer>& to) {
    for (std::size_t index = 0; index < std::min(from.size(), to.size()); ++index) {
        to[index].frame = from[index].frame;
        to[index].volume = from[index].volume;
        to[index].slices = from[index].slices;
    }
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
    carryFrames(std::vector<Layer>(before.layers.size()), before.layers);
    undoSteps_.push_back({label, std::move(before.layers)});
    if (undoSteps_.size() > kMaxUndoSteps) undoSteps_.pop_front();
    redoSteps_.clear();
}

void Document::travel(std::deque<Step>& from, std::deque<Step>& to) {
    if (from.empty() || isInGesture()) return;
    to.push_back(std::move(from.back()));
    from.pop_back();
    carryFrames(scene_.layers, to.back().layers);
    std::swap(to.back().layers, scene_.layers);
    carryFrames(std::vector<Layer>(scene_.layers.size()), to.back().layers);
    notify();
}

void Document::notify() const {
    for (const auto& listener : listeners_) listener();
}

}  // namespace trivox
