#include "scene/stacks.h"

#include "scene/slicing.h"

namespace trivox {

bool pagesThroughFrames(const Scene& scene, std::size_t view) {
    const Layer& layer = scene.layerOf(view);
    const SliceView* slice = scene.views[view].slice();
    return slice != nullptr && slice->role != SliceRole::CrossSection && layer.displaySet->frameCount > 1 &&
           layer.displaySet->geometry.size().z == 1 &&
           (followsImages(scene, view) || std::abs(glm::dot(slice->axes.normal(), layer.grid().normalOf(2))) > 0.999);
}

bool followsImages(const Scene& scene, std::size_t view) {
    const DisplaySet& displaySet = *scene.layerOf(view).displaySet;
    const SliceView* slice = scene.views[view].slice();
    return slice != nullptr && slice->role != SliceRole::CrossSection && displaySet.isAngledStack() &&
           slice->kind == anatomicalOf(displaySet.geometry.grid().normalOf(2));
}

void settleStackViews(Scene& scene) {
    for (std::size_t view = 0; view < scene.views.size(); ++view) {
        if (!followsImages(scene, view)) continue;
        const Grid& grid = scene.layerOf(view).grid();
        SliceView& slice = *scene.views[view].slice();
        // As they are stored: a rotating view would flip each time that it came nearer to another plane.
        const Vec3 right = glm::normalize(grid.patientFromVoxel.linear[0]);
        const SliceAxes axes{right, glm::cross(grid.normalOf(2), right)};
        if (axes != slice.axes) {
            slice.panMm = axes.right * glm::dot(slice.panMm, slice.axes.right) +
                          axes.down * glm::dot(slice.panMm, slice.axes.down);
            slice.axes = axes;
        }
        const Plane image{grid.centre(), axes.normal()};
        const PatientPoint crosshair = crosshairOf(scene, view);
        if (std::abs(image.distanceMm(crosshair)) < 1e-6) continue;
        if (slice.role == SliceRole::Compared && scene.layerOf(view).displaySet != scene.layerOf(0).displaySet) {
            slice.ownCrosshair = image.nearestTo(crosshair);
        } else {
            setCrosshair(scene, view, image.nearestTo(crosshair));
        }
    }
}

}  // namespace trivox
