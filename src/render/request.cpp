#include "render/request.h"

#include "scene/slicing.h"

namespace trivox {

Request requestFor(const Scene& scene, std::size_t view, PixelSize size) {
    const Layer& layer = scene.layerOf(view);
    const VolumeView* volumeView = scene.views[view].volume();
    if (volumeView == nullptr)
        return SliceRequest{layer.volume, sliceFrameOf(scene, view, size.vec()), layer.sliceLook, {}};

    VolumeRequest request;
    request.volume = layer.volume;
    request.camera = volumeView->camera.fittedTo(size.vec());
    request.size = size;
    request.look = layer.volumeLook;
    const bool isNegative = request.look.mode == RenderMode::Mip && request.look.isProjectionInverted;
    request.background = isNegative ? 1.0 - volumeView->background : volumeView->background;
    request.clip = clipRegionOf(scene, layer);
    for (std::size_t other = 0; volumeView->showsSlicePlanes && other < scene.views.size(); ++other) {
        if (scene.views[other].slice() == nullptr || request.slicePlanes.size() == kMaxSlicePlanes) continue;
        request.slicePlanes.push_back(slicePlaneOf(scene, other));
        request.slicePlaneLook = layer.sliceLook;
    }
    return request;
}

}  // namespace trivox
