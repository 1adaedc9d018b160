#include "interaction/interactor.h"

namespace trivox {
namespace {

/// Removes or keeps the connected component at a click.
class StructureTool final : public Tool {
public:
    StructureTool(const char* id, const char* label, bool removes)
        : Tool({id, "Clip#cut", label, "", "Click a structure, in 3D or in a slice. Esc leaves.", Cursor::Cross,
                Cursor::Cross}),
          removes_(removes) {}

    bool isEnabled(const Scene& scene) const override { return scene.has3d(); }

    bool click(Interactor& interactor, const PointerEvent& event) override {
        if (const auto point = volumePointUnder(interactor.scene(), event))
            interactor.runAsync(structureEdit(interactor.scene(), *point, removes_));
        return true;
    }

private:
    bool removes_;
};

}  // namespace

void addStructureTools(Tools& tools) {
    tools.push_back(std::make_unique<StructureTool>("remove-structure", "Remove a connected structure", true));
    tools.push_back(std::make_unique<StructureTool>("keep-structure", "Keep only a connected structure", false));
}

}  // namespace trivox
