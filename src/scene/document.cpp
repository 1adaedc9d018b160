#include "scene/document.h"

#include <utility>

namespace trivox {
namespace {

constexpr std::size_t kMaxUndoSteps = 500;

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
    if (before.layers == scene_.layers) return;
    undoSteps_.push_back({label, std::move(before.layers)});
    if (undoSteps_.size() > kMaxUndoSteps) undoSteps_.pop_front();
    redoSteps_.clear();
}

void Document::travel(std::deque<Step>& from, std::deque<Step>& to) {
    if (from.empty() || isInGesture()) return;
    to.push_back(std::move(from.back()));
    from.pop_back();
    std::swap(to.back().layers, scene_.layers);
    notify();
}

void Document::notify() const {
    for (const auto& listener : listeners_) listener();
}

}  // namespace trivox
