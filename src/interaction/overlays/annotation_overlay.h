#pragma once

#include "interaction/view_mapping.h"
#include "render/overlay.h"

namespace trivox {

inline constexpr Colour kAnnotationColour{0.35, 0.9, 1};
inline constexpr Colour kSelectedColour{1, 0.95, 0.45};

/// The annotations that a view shows, and the sketch. `frame` lets tissue dim lines in 3D, and may be null.
void drawAnnotations(const Scene& scene, ViewportId view, const Vec2& size, const Frame* frame, Overlay& overlay);

struct AnnotationGrip {
    int id = 0;
    Drag drag;
};

/// What the pointer would take hold of: a point, a label, or if `takesLines` the whole annotation by a line.
std::optional<AnnotationGrip> annotationGripAt(const Scene& scene, const PointerEvent& event, bool takesLines);

}  // namespace trivox
