#include "scene/model/document.h"

#include "scene/layout/positions.h"
#include "scene/layout/sync.h"
#include "scene/layout/viewports.h"
#include "scene/model/series.h"

namespace trivox {
namespace {

constexpr std::size_t kMaxUndoSteps = 500;
constexpr std::size_t kMaxUndoRegionBytes = std::size_t{128} << 20;

bool haveSameSubject(const Viewport& a, const Viewport& b) {
    return a.id == b.id && a.view.index() == b.view.index() && a.isSection() == b.isSection() &&
           a.base().displaySet == b.base().displaySet && (!a.isCurved() || a.curved()->curve == b.curved()->curve);
}

void takeFrames(const Viewport& now, Viewport& restored) {
    for (Layer& layer : restored.layers) {
        const auto live = std::ranges::find(now.layers, layer.displaySet, &Layer::displaySet);
        if (live == now.layers.end()) continue;
        // What came with another frame is no edit.
        const DisplaySet& set = *layer.displaySet;
        if (set.unitsOf(layer.frame) != set.unitsOf(live->frame)) layer = *live;
        if (layer.frame != live->frame &&
            std::ranges::count(set.windowsOf(layer.frame), layer.slicePresentation.window, &StoredWindow::window) > 0)
            layer.slicePresentation = live->slicePresentation;
        layer.takeFrameOf(*live);
        layer.wantedFrame = live->wantedFrame;
    }
}

/// The scene of a step, seen as the user is looking at things now.
Scene restored(const Scene& step, const Scene& now) {
    Scene scene = now;
    static_cast<Content&>(scene) = step;
    for (LoadedSeries& series : scene.series) {
        if (holdsSeries(now, series.displaySet)) series.takeFrameOf(seriesOf(now, series.displaySet));
    }
    scene.viewports = step.viewports;
    for (Viewport& viewport : scene.viewports) {
        const Viewport* live = now.find(viewport.id);
        if (live == nullptr || !haveSameSubject(viewport, *live)) continue;
        std::tie(viewport.view, viewport.position, viewport.sync) = std::tie(live->view, live->position, live->sync);
        takeFrames(*live, viewport);
    }
    if (!std::ranges::equal(step.viewports, now.viewports, haveSameSubject)) {
        std::tie(scene.screen, scene.activeViewport, scene.isMaximised, scene.closedViewports, scene.offsets,
                 scene.hanging) = std::tie(step.screen, step.activeViewport, step.isMaximised, step.closedViewports,
                                           step.offsets, step.hanging);
    }
    return scene;
}

void dropVoxels(Scene& step, const std::function<bool(const LoadedSeries&)>& goes) {
    for (LoadedSeries& series : step.series) {
        if (!goes(series)) continue;
        series.volume = nullptr;
        forEachLayer(step, [&](Layer& layer) {
            if (layer.displaySet == series.displaySet) layer.volume = nullptr;
        });
    }
}

/// Of the slices that the next scene no longer has.
std::size_t regionBytesOf(const Scene& step, const Scene& next) {
    std::size_t bytes = 0;
    const auto add = [&](const RegionPtr& own, const RegionPtr& later) {
        for (int k = 0; own && own != later && k < own->size().z; ++k) {
            const bool isShared = later && k < later->size().z && later->slice(k) == own->slice(k);
            if (own->slice(k) && !isShared) bytes += own->slice(k)->bytes();
        }
    };
    for (const LoadedSeries& series : step.series) {
        const LoadedSeries later =
            holdsSeries(next, series.displaySet) ? seriesOf(next, series.displaySet) : LoadedSeries{};
        if (later.segmentation == series.segmentation) continue;
        add(series.removed, later.removed);
        for (const Segment& segment : series.segments()) {
            const Segment* same = later.segmentation ? later.segmentation->find(segment.id) : nullptr;
            add(segment.region, same != nullptr ? same->region : nullptr);
            bytes += sizeof segment;
        }
    }
    return bytes;
}

void dropVoxelsHeldBy(const Scene& next, Scene& step) {
    dropVoxels(step, [&](const LoadedSeries& series) { return holdsSeries(next, series.displaySet); });
}

}  // namespace

void perform(const SceneEdit& edit, Scene& scene) {
    const Scene before = scene;
    edit(scene);
    settleScene(before, scene);
}

void Document::replace(Scene scene) {
    ++generation_;
    scene_ = std::move(scene);
    beforeGesture_.reset();
    undoSteps_.clear();
    redoSteps_.clear();
    notify();
}

void Document::apply(const std::string& label, const SceneEdit& edit) {
    if (scene_.isEmpty()) return;
    Scene changed = scene_;
    edit(changed);
    settleScene(scene_, changed);
    if (changed == scene_) return;
    Scene before = std::exchange(scene_, std::move(changed));
    if (isInGesture()) {
        if (!label.empty()) gestureLabel_ = label;
    } else {
        record(label, std::move(before));
    }
    notify();
}

void Document::applyToHistory(const SceneEdit& edit) {
    Document changed(*this);
    perform(edit, changed.scene_);
    if (changed.beforeGesture_) perform(edit, *changed.beforeGesture_);
    for (std::deque<Step>* steps : {&changed.undoSteps_, &changed.redoSteps_}) {
        for (Step& step : *steps) edit(step.scene);
    }
    scene_ = std::move(changed.scene_);
    beforeGesture_ = std::move(changed.beforeGesture_);
    undoSteps_ = std::move(changed.undoSteps_);
    redoSteps_ = std::move(changed.redoSteps_);
    notify();
}

void Document::amend(const std::string& label, const SceneEdit& edit) {
    if (undoLabel() != label || !redoSteps_.empty()) return apply(label, edit);
    Scene changed = scene_;
    perform(edit, changed);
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
    if (restored(before, scene_) == scene_) return;
    const bool hasLostSeries = !std::ranges::all_of(
        before.series, [&](const LoadedSeries& own) { return holdsSeries(scene_, own.displaySet); });
    dropVoxelsHeldBy(scene_, before);
    const std::size_t regionBytes = regionBytesOf(before, scene_);
    undoSteps_.push_back({label, std::move(before), regionBytes});
    std::size_t bytes = 0;
    for (const Step& step : undoSteps_) bytes += step.regionBytes;
    for (; undoSteps_.size() > (bytes > kMaxUndoRegionBytes ? 1 : kMaxUndoSteps); undoSteps_.pop_front())
        bytes -= undoSteps_.front().regionBytes;
    redoSteps_.clear();
    if (hasLostSeries) keepWithinBudget();
}

void Document::keepWithinBudget() {
    std::uint64_t bytes = 0;
    for (std::deque<Step>* steps : {&undoSteps_, &redoSteps_}) {
        for (std::size_t n = steps->size(); n-- > 0;) {
            dropVoxels((*steps)[n].scene, [&](const LoadedSeries& series) {
                if (!series.volume || !series.displaySet->load) return false;
                return (bytes += series.volume->voxels().byteCount()) > voxelBudgetBytes_;
            });
        }
    }
}

std::vector<LoadedSeries> Document::missingFor(Direction direction) const {
    const std::deque<Step>& steps = direction == Direction::Undo ? undoSteps_ : redoSteps_;
    std::vector<LoadedSeries> missing;
    if (steps.empty()) return missing;
    std::ranges::copy_if(steps.back().scene.series, std::back_inserter(missing),
                         [&](const LoadedSeries& own) { return !own.volume && !holdsSeries(scene_, own.displaySet); });
    return missing;
}

void Document::travel(Direction direction, const std::vector<LoadedSeries>& reloaded) {
    std::deque<Step>& from = direction == Direction::Undo ? undoSteps_ : redoSteps_;
    std::deque<Step>& to = direction == Direction::Undo ? redoSteps_ : undoSteps_;
    if (from.empty() || isInGesture()) return;
    Scene scene = restored(from.back().scene, scene_);
    for (LoadedSeries& series : scene.series) {
        if (series.volume) continue;
        const auto found = std::ranges::find(reloaded, series.displaySet, &LoadedSeries::displaySet);
        if (found == reloaded.end()) return;
        series.takeFrameOf(*found);
    }
    scene.sketch = {};
    refreshLayers(scene);
    // The step's layers are whole, so nothing is handed on; but a registration that goes or comes moves its series.
    Scene unchanged = scene;
    unchanged.registrations = scene_.registrations;
    settleScene(unchanged, scene);
    dropVoxelsHeldBy(scene, scene_);
    to.push_back({std::move(from.back().label), std::exchange(scene_, std::move(scene)), from.back().regionBytes});
    from.pop_back();
    keepWithinBudget();
    notify();
}

void Document::notify() const {
    for (const auto& listener : listeners_) listener();
}

}  // namespace trivox
