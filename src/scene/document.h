#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>

#include "scene/scene.h"

namespace trivox {

using Command = std::function<void(Scene&)>;

/// Applies a command and what follows from it, without a history.
void perform(const Command& command, Scene& scene);

/// The open scene and its history. It belongs to the window's thread.
///
/// Undo covers the layers and the annotations. Looking around (crosshair, cameras, layout) is no step and survives an
/// undo, so the user can try an edit, inspect it from another side, and take it back.
class Document {
public:
    const Scene& scene() const { return scene_; }
    /// Called after every change to the scene or the history.
    void onChange(std::function<void()> listener) { listeners_.push_back(std::move(listener)); }

    /// Starts afresh, without history.
    void replace(Scene scene);
    /// One undo step under `label`, unless it is part of a gesture. Does nothing to an empty scene.
    void apply(const std::string& label, const Command& command);

    /// The same, but it joins the last step if that has this label. For a gesture that may never say that it has ended.
    void amend(const std::string& label, const Command& command);

    /// All commands until `endGesture` form one undo step.
    void beginGesture();
    void endGesture();
    /// Puts back the scene as it was when the gesture began.
    void cancelGesture();
    bool isInGesture() const { return beforeGesture_.has_value(); }

    /// Empty when there is no such step.
    std::string undoLabel() const { return undoSteps_.empty() ? "" : undoSteps_.back().label; }
    std::string redoLabel() const { return redoSteps_.empty() ? "" : redoSteps_.back().label; }
    void undo() { travel(undoSteps_, redoSteps_); }
    void redo() { travel(redoSteps_, undoSteps_); }

private:
    struct Step {
        std::string label;
        std::vector<Layer> layers;
        std::vector<View> views;  ///< They come back, with the layout, only with a step that changed what they show.
        Layout layout = Layout::Grid;
        std::vector<Annotation> annotations;
    };

    void record(const std::string& label, Scene before);
    void travel(std::deque<Step>& from, std::deque<Step>& to);
    void notify() const;

    Scene scene_;
    std::optional<Scene> beforeGesture_;
    std::string gestureLabel_;
    std::deque<Step> undoSteps_;
    std::deque<Step> redoSteps_;
    std::vector<std::function<void()>> listeners_;
};

}  // namespace trivox
