#include "interaction/tools/outline_tool.h"

namespace trivox {
namespace {

bool hasOutlineIn(const Scene& scene, ViewportId view) {
    return scene.sketch.view == view && !scene.sketch.outline.empty();
}

}  // namespace

std::optional<Drag> OutlineTool::dragOverHandles(const Scene& scene, const PointerEvent& start) const {
    if (!penIn(scene, start) || start.hasShift) return std::nullopt;
    return Drag{"Outline", [start](Scene& s, const Vec2& position) {
                    if (s.sketch.outline.empty()) s.sketch = {std::nullopt, start.view, {start.position}};
                    if (glm::length(position - s.sketch.outline.back()) >= 2) s.sketch.outline.push_back(position);
                }};
}

bool OutlineTool::click(Interactor& interactor, const PointerEvent& event) {
    if (!penIn(interactor.scene(), event)) return false;
    movePen(interactor, event);
    interactor.document().apply("", [&](Scene& scene) { scene.sketch.outline.push_back(event.position); });
    return true;
}

void OutlineTool::hover(Interactor& interactor, const PointerEvent& event) {
    if (hasOutlineIn(interactor.scene(), event.view)) movePen(interactor, event);
}

bool OutlineTool::finish(Interactor& interactor, const PointerEvent& view) {
    const Scene& scene = interactor.scene();
    if (!hasOutlineIn(scene, view.view)) return false;
    std::vector<Vec2> outline = scene.sketch.outline;
    outline.erase(std::unique(outline.begin(), outline.end()), outline.end());
    interactor.dropSketch();
    if (outline.size() >= 3 && penIn(scene, view)) use(interactor, view, outline);
    return true;
}

std::optional<Vec2> OutlineTool::penIn(const Scene& scene, const PointerEvent& view) const {
    if (!worksIn(scene.viewport(view.view)) || scene.viewport(view.view).isInStereo()) return std::nullopt;
    return hasOutlineIn(scene, view.view) ? scene.sketch.outline.back() : view.viewSize / 2.0;
}

void OutlineTool::movePen(Interactor& interactor, const PointerEvent& event) {
    interactor.document().apply("", [&](Scene& scene) {
        if (!hasOutlineIn(scene, event.view)) scene.sketch = {std::nullopt, event.view, {event.position}};
        scene.sketch.outline.back() = event.position;
    });
}

}  // namespace trivox
