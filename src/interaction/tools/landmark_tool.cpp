#include "interaction/interactor.h"
#include "interaction/view_mapping.h"
#include "scene/layout/comparison.h"
#include "scene/layout/sync.h"

namespace trivox {
namespace {

/// The first click waits in the scene's sketch for one in another series. The newer viewport's series is moved.
class LandmarkTool final : public Tool {
public:
    LandmarkTool()
        : Tool({"landmark", "Layers#align", "Align two series by a landmark", "",
                "Scroll each series to one landmark, and click it in both.", Cursor::Cross}) {}

    bool isEnabled(const Scene& scene) const override { return registrationPairOf(scene).has_value(); }

    void enter(Interactor& interactor) override {
        // Each series must be brought to the landmark by itself.
        interactor.document().apply("", [](Scene& scene) {
            if (const auto pair = registrationPairOf(scene)) joinGroup(scene, pair->moving, Sync::Position, 0);
        });
    }

    bool click(Interactor& interactor, const PointerEvent& event) override {
        const Scene& scene = interactor.scene();
        const Viewport& clicked = scene.viewport(event.view);
        if (!clicked.isPlane()) return true;
        const PatientPoint point = pointUnder(scene, event).value_or(clicked.position);
        Sketch second{Annotation{0, AnnotationKind::Point, clicked.base().displaySet, {point}, {}, "Landmark"},
                      event.view};
        Sketch first = scene.sketch;
        if (!first.annotation || scene.layerOf(first.view).displaySet == clicked.base().displaySet ||
            !canSync(scene.viewport(first.view), clicked, Sync::Position)) {
            interactor.document().apply("", [&](Scene& changed) { changed.sketch = second; });
            return true;
        }
        if (scene.find(first.view) > &clicked) std::swap(first, second);
        interactor.setTool(kDefaultTool);
        interactor.document().apply("Align by landmark", [&](Scene& changed) {
            alignByLandmark(changed, second.view, second.annotation->points[0], first.view,
                            first.annotation->points[0]);
        });
        return true;
    }
};

}  // namespace

void addLandmarkTool(Tools& tools) {
    tools.push_back(std::make_unique<LandmarkTool>());
}

}  // namespace trivox
