#include "scene/layout/image_numbers.h"

#include "scene/layout/positions.h"
#include "scene/layout/stacks.h"
#include "scene/layout/sync_following.h"
#include "scene/presentation/slicing.h"

namespace trivox {

std::optional<ImageNumber> imageNumberOf(const Scene& scene, ViewportId view) {
    const Viewport& viewport = scene.viewport(view);
    const Layer& layer = viewport.base();
    if (pagesThroughFrames(viewport)) return ImageNumber{layer.frame + 1, layer.displaySet->frameCount};
    const auto number = viewport.isPlane() ? sliceNumberOf(scene, view) : std::nullopt;
    return number ? std::optional(ImageNumber{number->shownIn(layer), number->countIn(layer)}) : std::nullopt;
}

void goToImage(Scene& scene, ViewportId view, int number) {
    const auto now = imageNumberOf(scene, view);
    if (!now) return;
    number = std::clamp(number, 1, now->count);
    if (pagesThroughFrames(scene.viewport(view))) return wantFrame(scene, view, number - 1);
    const Layer& layer = scene.layerOf(view);
    const SliceNumber slice = *sliceNumberOf(scene, view);
    const int sense = slice.axis == 2 && layer.displaySet->isNumberedBackwards ? -1 : 1;
    Vec3 voxel = layer.volume->geometry().voxelFromPatient(crosshairOf(scene, view)).vec();
    voxel[slice.axis] = std::clamp(slice.index + sense * (number - now->shown), 0, slice.count - 1);
    const Plane plane{layer.volume->geometry().patientFromVoxel(VoxelPoint::at(voxel)),
                      layer.grid().normalOf(slice.axis)};
    scrollTo(scene, view, plane.nearestTo(crosshairOf(scene, view)));
}

}  // namespace trivox
