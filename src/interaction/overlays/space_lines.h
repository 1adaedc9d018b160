#pragma once

#include "render/overlay.h"
#include "render/renderer.h"

namespace trivox {

// How lines and planes of patient space appear in a view.

/// Where a plane crosses a slice picture.
struct PictureLine {
    Vec2 point{0};      ///< The nearest to the picture's centre.
    Vec2 across{1, 0};  ///< Unit length, towards the side that the plane's normal points to.

    Vec2 along() const { return {-across.y, across.x}; }
    double distanceTo(const Vec2& position) const { return std::abs(glm::dot(position - point, across)); }
};

/// Nothing when the plane lies along the picture.
std::optional<PictureLine> lineOf(const Plane& plane, const SliceFrame& frame);

/// Draws lines into a 3D view, behind the tissue of a rendered frame.
struct SpaceLines {
    Projection projection;
    Vec2 size;
    const Frame* frame = nullptr;
    double hiddenOpacity = 0;  ///< Of hidden parts, relative to visible ones.

    void draw(const PatientPoint& from, const PatientPoint& to, const Stroke& stroke, Overlay& overlay) const;
    void drawLoop(const std::vector<PatientPoint>& corners, const Stroke& stroke, Overlay& overlay) const;
};

}  // namespace trivox
