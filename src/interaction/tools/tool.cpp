#include "interaction/tools/tool.h"

#include "interaction/view_mapping.h"
#include "scene/model/registrations.h"

namespace trivox {

Tools makeTools() {
    Tools tools;
    for (const auto add :
         {addNavigationTools, addTissueTools, addVesselFitTool, addFocusTool, addAnnotationTools, addLandmarkTool,
          addScalpelTools, addStructureTools, addBrushTools, addLassoTools, addSeedTools})
        add(tools);
    return tools;
}

std::optional<PatientPoint> volumePointUnder(const Scene& scene, const PointerEvent& event) {
    const auto point = pointUnder(scene, event);
    if (!point || !scene.has3d() || !areAligned(scene.layerOf(event.view), scene.volumeLayer())) return std::nullopt;
    return motionBetween(scene.layerOf(event.view), scene.volumeLayer())(*point);
}

}  // namespace trivox
