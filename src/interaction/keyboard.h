#pragma once

#include "interaction/interactor.h"

namespace trivox {

// What the pointer does in a view, for those who use keys. Of `view`, the id and the size count.

struct ArrowKey {
    Vec2 direction{0};  ///< On the screen.
    bool hasControl = false, hasShift = false, hasAlt = false;
};

void pressArrow(Document& document, Interactor& interactor, PointerEvent view, const ArrowKey& key);
/// With the active tool; the scalpel clicks at its pen.
void clickAtCrosshair(const Scene& scene, Interactor& interactor, PointerEvent view);

}  // namespace trivox
