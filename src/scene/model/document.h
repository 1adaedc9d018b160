#pragma once

#include <deque>
#include <functional>

#include "scene/model/scene.h"

namespace trivox {

using SceneEdit = std::function<void(Scene&)>;

/// Applies an edit and what follows from it, without a history.
void perform(const SceneEdit& edit, Scene& scene);

/// The open scene and its history. It belongs to the session's thread.
///
/// Undo covers the content, which viewports there are, and their layers. Looking around (positions, frames, cameras,
/// dividers) is no step and survives an undo, so the user can try an edit, inspect it, and take it back.
class Document {
public:
    enum class Direction { Undo, Redo };

    /// Steps hold at most so many bytes of voxels that the scene no longer has. Those of older ones are read again.
    explicit Document(std::uint64_t voxelBudgetBytes = std::uint64_t{512} << 20)
        : voxelBudgetBytes_(voxelBudgetBytes) {}

    const Scene& scene() const { return scene_; }
    /// Called after every change to the scene or the history.
    void onChange(std::function<void()> listener) { listeners_.push_back(std::move(listener)); }

    /// Starts afresh, without history.
    void replace(Scene scene);
    /// Counts those fresh starts.
    int generation() const { return generation_; }
    /// As if it had always been so: no undo takes it back. It changes nothing if it throws.
    void applyToHistory(const SceneEdit& edit);
    /// One undo step under `label`, unless it is part of a gesture. Does nothing to an empty scene.
    void apply(const std::string& label, const SceneEdit& edit);
    /// The same, but it joins the last step if that has this label. For a gesture that may never say that it has ended.
    void amend(const std::string& label, const SceneEdit& edit);

    /// All edits until `endGesture` form one undo step.
    void beginGesture();
    void endGesture();
    /// Puts back the scene as it was when the gesture began.
    void cancelGesture();
    bool isInGesture() const { return beforeGesture_.has_value(); }

    /// Empty when there is no such step.
    std::string undoLabel() const { return undoSteps_.empty() ? "" : undoSteps_.back().label; }
    std::string redoLabel() const { return redoSteps_.empty() ? "" : redoSteps_.back().label; }

    /// The series of the next step that lack their voxels.
    std::vector<LoadedSeries> missingFor(Direction direction) const;
    /// Does nothing unless `reloaded` has all of those.
    void travel(Direction direction, const std::vector<LoadedSeries>& reloaded = {});
    void undo() { travel(Direction::Undo); }
    void redo() { travel(Direction::Redo); }

private:
    struct Step {
        std::string label;
        Scene scene;  ///< Without the voxels that the scene after it has.
        std::size_t regionBytes = 0;
    };

    void record(const std::string& label, Scene before);
    void keepWithinBudget();
    void notify() const;

    std::uint64_t voxelBudgetBytes_;
    int generation_ = 0;
    Scene scene_;
    std::optional<Scene> beforeGesture_;
    std::string gestureLabel_;
    std::deque<Step> undoSteps_;
    std::deque<Step> redoSteps_;
    std::vector<std::function<void()>> listeners_;
};

}  // namespace trivox
