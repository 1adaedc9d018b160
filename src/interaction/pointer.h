#pragma once

#include <functional>
#include <string>

#include "render/renderer.h"
#include "scene/model/scene.h"

namespace trivox {

enum class Button { None, Left, Middle, Right };

/// The pointer over a view, in logical pixels.
struct PointerEvent {
    ViewportId view = kNoViewport;
    Vec2 viewSize{1};
    Vec2 position{0};
    Button button = Button::None;
    bool hasControl = false;
    bool hasShift = false;
    const Frame* frame = nullptr;  ///< What the view shows now, if anything.
};

/// What a drag does. `move` sets the scene from where the drag began and where the pointer is now, so nothing drifts.
struct Drag {
    std::string label;
    std::function<void(Scene& scene, const Vec2& position)> move;
};

inline Projection projectionOf(const Scene& scene, ViewportId view, const Vec2& size) {
    return {scene.viewport(view).volume()->camera.fittedTo(size), size};
}

}  // namespace trivox
