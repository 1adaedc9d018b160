#include "interaction/interactor.h"
#include "interaction/tools/drags.h"

namespace trivox {
namespace {

/// Shows or hides in 3D the tissue that is stroked in a slice. A click is a dab.
class TissueTool final : public Tool {
public:
    TissueTool(ToolInfo info, bool hides) : Tool(std::move(info)), hides_(hides) {}

    bool isEnabled(const Scene& scene) const override { return scene.has3d(); }

    std::optional<Drag> dragOverHandles(const Scene& scene, const PointerEvent& start) const override {
        if (scene.viewport(start.view).slice() == nullptr || !scene.has3d()) return std::nullopt;
        return tissueDrag(scene, start, hides_);
    }

    bool click(Interactor& interactor, const PointerEvent& event) override {
        const auto dab = dragOverHandles(interactor.scene(), event);
        if (dab) interactor.document().apply(dab->label, [&](Scene& scene) { dab->move(scene, event.position); });
        return dab.has_value();
    }

private:
    bool hides_;
};

}  // namespace

void addTissueTools(Tools& tools) {
    tools.push_back(std::make_unique<TissueTool>(
        ToolInfo{"show-tissue", "Tools", "Show a tissue in 3D, by a stroke in a slice", "Shift+D"}, false));
    tools.push_back(std::make_unique<TissueTool>(
        ToolInfo{"hide-tissue", "Tools", "Hide a tissue in 3D, by a stroke in a slice", "D"}, true));
}

}  // namespace trivox
