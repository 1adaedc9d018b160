#pragma once

#include "interaction/pointer.h"
#include "render/overlay.h"

namespace trivox {

/// A dot that can be dragged.
struct Handle {
    enum class Shape { Dot, Square };

    Vec2 position{0};
    Colour colour{1};
    Drag drag;
    Shape shape = Shape::Dot;
};

/// The outlines of the crop box, the clip planes and the lens in one view, and the handles that move them.
struct ClipHandles {
    Overlay outlines;
    std::vector<Handle> handles;

    /// `frame` lets tissue dim the outlines behind it in 3D, and may be null.
    static ClipHandles of(const Scene& scene, ViewportId view, const Vec2& size, const Frame* frame);

    const Handle* at(const Vec2& position) const;
    void drawInto(Overlay& overlay) const;
};

Colour clipPlaneColour(std::size_t index);

}  // namespace trivox
