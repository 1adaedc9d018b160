#include "interaction/edits/property_edits.h"
#include "interaction/interactor.h"

namespace trivox {
namespace {

class VesselFitTool final : public Tool {
public:
    VesselFitTool()
        : Tool({"fit-vessel", "Tools", "Fit the 3D function to a vessel, by a click", "Shift+V",
                "Click inside the vessel, in a slice.", Cursor::Cross}) {}

    bool isEnabled(const Scene& scene) const override { return scene.has3d(); }

    bool click(Interactor& interactor, const PointerEvent& event) override {
        const Scene& scene = interactor.scene();
        const auto point =
            scene.viewport(event.view).slice() != nullptr ? volumePointUnder(scene, event) : std::nullopt;
        if (!point) return true;
        Layer fitted = scene.volumeLayer();
        if (fitPropertyTo(fitted, *point)) {
            interactor.setTool(kDefaultTool);
            interactor.document().apply("Fit to vessel", [&](Scene& changed) { changed.volumeLayer() = fitted; });
        } else {
            interactor.runAsync(refusal("That place is no brighter than soft tissue. Click inside a bright vessel."));
        }
        return true;
    }
};

}  // namespace

void addVesselFitTool(Tools& tools) {
    tools.push_back(std::make_unique<VesselFitTool>());
}

}  // namespace trivox
