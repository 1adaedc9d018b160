#include "scene/document.h"

#include <algorithm>
#include <utility>

#include "scene/layout.h"
#include "scene/slicing.h"
#include "scene/views.h"

namespace trivox {
namespace {

constexpr std::size_t kMaxUndoSteps = 500;

/// The frame on show is looking around too.
void carryFrames(const std::vector<Layer>& from, std::vector<Layer>& to) {
    for (Layer& layer : to) {
        const auto source = std::ranges::find(from, layer.displaySet, &Layer::displaySet);
        if (source == from.end()) continue;
        layer.frame = source->frame;
        layer.volume = source->volume;
        layer.slices = source->slices;
    }
}

/// Steps keep no voxels in memory, but for those of a view that was closed.
void dropFrames(const std::vector<Layer>& stillShown, std::vector<Layer>& layers) {
    std::vector<Layer> blanks(stillShown.size());
    for (std::size_t index = 0; index < blanks.size(); ++index) blanks[index].displaySet = stillShown[index].displaySet;
    carryFrames(blanks, layers);
}

/// What each view shows, but for those that follow from a curve.
std::vector<std::pair<std::size_t, std::size_t>> contentsOf(const std::vector<View>& views) {
    std::vector<std::pair<std::size_t, std::size_t>> contents;
    for (const View& view : views) {
        if (!view.belongsToCurve()) contents.emplace_back(view.layer, view.content.index());
    }
    return contents;
}

}  // namespace

void perform(const Command& command, Scene& scene) {
    const Scene before = scene;
    command(scene);
    settleViews(before, scene);
}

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
    settleViews(scene_, changed);
    if (changed == scene_) return;
    Scene before = std::exchange(scene_, std::move(changed));
    if (isInGesture()) {
        gestureLabel_ = label;
    } else {
        record(label, std::move(before));
    }
    notify();
}

void Document::amend(const std::string& label, const Command& command) {
    if (undoLabel() != label || !redoSteps_.empty()) return apply(label, command);
    Scene changed = scene_;
    perform(command, changed);
    scene_ = std::move(changed);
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
    if (before.layers == scene_.layers && before.annotations == scene_.annotations &&
        contentsOf(before.views) == contentsOf(scene_.views))
        return;
    dropFrames(scene_.layers, before.layers);
    undoSteps_.push_back(
        {label, std::move(before.layers), std::move(before.views), before.layout, std::move(before.annotations)});
    if (undoSteps_.size() > kMaxUndoSteps) undoSteps_.pop_front();
    redoSteps_.clear();
}

void Document::travel(std::deque<Step>& from, std::deque<Step>& to) {
    if (from.empty() || isInGesture()) return;
    to.push_back(std::move(from.back()));
    from.pop_back();
    Step& step = to.back();
    carryFrames(scene_.layers, step.layers);
    const DisplaySetPtr reference = scene_.layerOf(0).displaySet;
    const bool showsOthers = contentsOf(step.views) != contentsOf(scene_.views);
    std::swap(step.layers, scene_.layers);
    std::swap(step.annotations, scene_.annotations);
    dropFrames(scene_.layers, step.layers);
    if (showsOthers || scene_.layerOf(0).displaySet != reference) {
        // The main slices stay as they are now, if they go on showing the same series.
        for (std::size_t view = 0; view < kMainSlices && scene_.layers[step.views[0].layer].displaySet == reference;
             ++view)
            step.views[view].content = scene_.views[view].content;
        std::swap(step.views, scene_.views);
        std::swap(step.layout, scene_.layout);
        if (scene_.layerOf(0).displaySet != reference) moveCrosshair(scene_, 0, scene_.crosshair);
        keepViewIndicesValid(scene_);
        chooseLayout(scene_, scene_.layout);
    } else {
        step.views = scene_.views;
    }
    scene_.sketch = {};
    settleViews(Scene(scene_), scene_);
    notify();
}

void Document::notify() const {
    for (const auto& listener : listeners_) listener();
}

}  // namespace trivox
