#include "render/request.h"

#include <algorithm>

#include "scene/slicing.h"
#include "scene/volume_views.h"

namespace trivox {

Request requestFor(const Scene& scene, std::size_t view, PixelSize size) {
    const Layer& layer = scene.layerOf(view);
    const VolumeView* volumeView = scene.views[view].volume();
    if (volumeView == nullptr) {
        const bool isEdited = layer.series == scene.volumeLayer().series;
        return SliceRequest{layer.volume,
                            sliceFrameOf(scene, view, size.vec()),
                            layer.sliceLook,
                            {},
                            isEdited ? scene.display.highlight : std::nullopt};
    }

    VolumeRequest request;
    request.volume = layer.volume;
    request.camera = volumeView->camera.fittedTo(size.vec());
    request.size = size;
    request.look = layer.volumeLook;
    request.background = request.look.isNegative() ? 1.0 - volumeView->background : volumeView->background;
    request.clip = clipRegionOf(scene, layer);
    request.showsCutFaces = layer.clipping.showsCutFaces;
    request.showsVolume = layer.showsVolume;
    std::ranges::copy_if(layer.surfaces, std::back_inserter(request.surfaces), &Surface::isShown);
    if (layer.lens.isOn) request.lens = layer.lens;
    const bool showsPlanes = volumeView->showsSlicePlanes && sharesCrosshair(scene, view);
    for (std::size_t other = 0; showsPlanes && other < scene.views.size(); ++other) {
        if (scene.views[other].slice() != nullptr && request.slicePlanes.size() < kMaxSlicePlanes)
            request.slicePlanes.push_back(slicePlaneOf(scene, other));
    }
    // The first layer of a series is the one that its slices show.
    if (showsPlanes || request.showsCutFaces)
        request.slicePlaneLook = std::ranges::find(scene.layers, layer.series, &Layer::series)->sliceLook;
    return request;
}

}  // namespace trivox
