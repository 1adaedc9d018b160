#pragma once

#include "interaction/drags.h"
#include "scene/document.h"

namespace trivox {

/// Builds the scalpel's outline corner by corner, in the scene's sketch. Its last point is the pen, which the pointer
/// or the keys move.
class Outliner {
public:
    explicit Outliner(Document& document) : document_(document) {}

    bool isOpenIn(std::size_t view) const;
    /// The middle of the view, until an outline is open in it.
    Vec2 penIn(const PointerEvent& view) const;
    /// Begins an outline if need be.
    void movePen(const PointerEvent& event);
    void placeCorner(const PointerEvent& event);

private:
    Document& document_;
};

}  // namespace trivox
