#include "interaction/interactor.h"
#include "scene/presentation/defaults.h"

namespace trivox {
namespace {

class FocusTool final : public Tool {
public:
    FocusTool()
        : Tool({"focus", "Tools", "Focus the cinematic camera, by a click", "",
                "Click what is to be sharp, in 3D or in a slice.", Cursor::Cross, Cursor::Cross}) {}

    bool isEnabled(const Scene& scene) const override { return scene.has3d(); }

    bool click(Interactor& interactor, const PointerEvent& event) override {
        constexpr double kFirstAperture = 0.4;
        const auto point = volumePointUnder(interactor.scene(), event);
        if (!point) return true;
        interactor.document().apply("Focus", [&](Scene& scene) {
            Cinematic& cinematic = scene.volumeLayer().volumeProperty.cinematic;
            cinematic.focus = *point;
            if (cinematic.aperture == 0) cinematic.aperture = kFirstAperture;
            chooseMode(scene.volumeLayer(), RenderMode::Cinematic);
        });
        return true;
    }
};

}  // namespace

void addFocusTool(Tools& tools) {
    tools.push_back(std::make_unique<FocusTool>());
}

}  // namespace trivox
