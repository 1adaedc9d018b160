#include "interaction/interactor.h"

namespace trivox {
namespace {

/// Cuts by an outline in a 3D view, which is drawn in one stroke or corner by corner. It grows in the scene's sketch,
/// and its last point is the pen.
class ScalpelTool final : public Tool {
public:
    ScalpelTool(const char* id, const char* label, const char* shortcut, bool removesInside)
        : Tool({id, "Clip#cut", label, shortcut,
                "Draw an outline in the 3D view, or click its corners and double click. Shift + drag rotates; Esc "
                "leaves."}),
          removesInside_(removesInside) {}

    bool isEnabled(const Scene& scene) const override { return scene.has3d(); }

    std::optional<Drag> dragOverHandles(const Scene& scene, const PointerEvent& start) const override {
        if (!penIn(scene, start) || start.hasShift) return std::nullopt;
        return Drag{"Outline", [start](Scene& s, const Vec2& position) {
                        if (s.sketch.outline.empty()) s.sketch = {std::nullopt, start.view, {start.position}};
                        if (glm::length(position - s.sketch.outline.back()) >= 2) s.sketch.outline.push_back(position);
                    }};
    }

    void endDrag(Interactor& interactor, const PointerEvent& event) override { finish(interactor, event); }

    bool click(Interactor& interactor, const PointerEvent& event) override {
        if (!penIn(interactor.scene(), event)) return false;
        movePen(interactor, event);
        interactor.document().apply("", [&](Scene& scene) { scene.sketch.outline.push_back(event.position); });
        return true;
    }

    void hover(Interactor& interactor, const PointerEvent& event) override {
        if (isOpenIn(interactor.scene(), event.view)) movePen(interactor, event);
    }

    bool finish(Interactor& interactor, const PointerEvent& view) override {
        const Scene& scene = interactor.scene();
        if (!isOpenIn(scene, view.view)) return false;
        std::vector<Vec2> outline = scene.sketch.outline;
        outline.erase(std::unique(outline.begin(), outline.end()), outline.end());
        interactor.dropSketch();
        if (outline.size() >= 3 && penIn(scene, view))
            interactor.runAsync(
                scalpelEdit(scene, view.view, projectionOf(scene, view.view, view.viewSize), outline, removesInside_));
        return true;
    }

    std::optional<Vec2> penIn(const Scene& scene, const PointerEvent& view) const override {
        if (!scene.viewport(view.view).isVolume() || scene.viewport(view.view).isInStereo()) return std::nullopt;
        return isOpenIn(scene, view.view) ? scene.sketch.outline.back() : view.viewSize / 2.0;
    }

    void movePen(Interactor& interactor, const PointerEvent& event) override {
        interactor.document().apply("", [&](Scene& scene) {
            if (!isOpenIn(scene, event.view)) scene.sketch = {std::nullopt, event.view, {event.position}};
            scene.sketch.outline.back() = event.position;
        });
    }

private:
    static bool isOpenIn(const Scene& scene, ViewportId view) {
        return scene.sketch.view == view && !scene.sketch.outline.empty();
    }

    bool removesInside_;
};

}  // namespace

void addScalpelTools(Tools& tools) {
    tools.push_back(std::make_unique<ScalpelTool>("cut-inside", "Scalpel: remove the inside", "Shift+K", true));
    tools.push_back(std::make_unique<ScalpelTool>("cut-outside", "Scalpel: remove the outside", "", false));
}

}  // namespace trivox
