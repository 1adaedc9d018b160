#include "interaction/tools/outline_tool.h"

namespace trivox {
namespace {

class ScalpelTool final : public OutlineTool {
public:
    ScalpelTool(const char* id, const char* label, const char* shortcut, bool removesInside)
        : OutlineTool(
              {id, "Clip#cut", label, shortcut,
               "Draw an outline in the 3D view, or click its corners and double click. Shift + drag rotates; Esc "
               "leaves."}),
          removesInside_(removesInside) {}

    bool isEnabled(const Scene& scene) const override { return scene.has3d(); }

private:
    bool worksIn(const Viewport& viewport) const override { return viewport.isVolume(); }

    void use(Interactor& interactor, const PointerEvent& view, const std::vector<Vec2>& outline) override {
        const Scene& scene = interactor.scene();
        interactor.runAsync(
            scalpelEdit(scene, view.view, projectionOf(scene, view.view, view.viewSize), outline, removesInside_));
    }

    bool removesInside_;
};

}  // namespace

void addScalpelTools(Tools& tools) {
    tools.push_back(std::make_unique<ScalpelTool>("cut-inside", "Scalpel: remove the inside", "Shift+K", true));
    tools.push_back(std::make_unique<ScalpelTool>("cut-outside", "Scalpel: remove the outside", "", false));
}

}  // namespace trivox
