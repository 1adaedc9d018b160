#include "interaction/outliner.h"

namespace trivox {

bool Outliner::isOpenIn(std::size_t view) const {
    const Sketch& sketch = document_.scene().sketch;
    return sketch.view == view && !sketch.outline.empty();
}

Vec2 Outliner::penIn(const PointerEvent& view) const {
    return isOpenIn(view.view) ? document_.scene().sketch.outline.back() : view.viewSize / 2.0;
}

void Outliner::movePen(const PointerEvent& event) {
    document_.apply("", [&](Scene& scene) {
        if (!isOpenIn(event.view)) scene.sketch = {std::nullopt, event.view, {event.position}};
        scene.sketch.outline.back() = event.position;
    });
}

void Outliner::placeCorner(const PointerEvent& event) {
    movePen(event);
    document_.apply("", [&](Scene& scene) { scene.sketch.outline.push_back(event.position); });
}

}  // namespace trivox
