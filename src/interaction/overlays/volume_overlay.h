#pragma once

#include "render/overlay.h"
#include "render/renderer.h"
#include "scene/model/scene.h"

namespace trivox {

/// The text and lines of a 3D view. `frame` lets tissue hide lines, and may be null.
Overlay volumeOverlay(const Scene& scene, ViewportId view, const Vec2& size, const Frame* frame,
                      bool isPointedAt = false);

/// The face of the orientation cube at `position`, if any.
std::optional<Side> cubeSideAt(const Scene& scene, ViewportId view, const Vec2& size, const Vec2& position);

/// Only what has no place in the patient: one line cannot lie right for both eyes.
Overlay stereoOverlay(const Scene& scene, ViewportId view, const Vec2& size);

/// A click there shows the table.
bool isOnTableCaption(const Scene& scene, ViewportId view, const Vec2& size, const Vec2& position);

}  // namespace trivox
