#include "interaction/overlays/magnifier.h"

#include <fmt/format.h>

#include "render/plan/scene_request.h"
#include "scene/presentation/scale.h"
#include "scene/presentation/slicing.h"

namespace trivox {

Overlay magnifierOverlay(const Scene& scene, ViewportId view, const Vec2& size, const Vec2& pointer, double pixelRatio,
                         Renderer& renderer) {
    if (scene.viewport(view).slice() == nullptr) return {};
    const SliceFrame shown = sliceFrameOf(scene, view, size);
    const double side = 2 * std::round(std::clamp(0.22 * std::min(size.x, size.y), 70.0, 190.0));
    const double imagePixelMm = imagePixelMmOf(scene.layerOf(view), shown.axes);
    auto request = std::get<SliceRequest>(requestFor(scene, view, {1, 1}));
    request.frame = {shown.pointAt(pointer), shown.axes, std::min(imagePixelMm, shown.pixelMm / pixelRatio / 2),
                     Vec2(std::round(side * pixelRatio)), shown.stretch};
    request.frame = onWholePixels(request.frame, scene.layerOf(view).grid());
    const Vec2 low = glm::floor(pointer) - side / 2;
    const Vec2 high = low + side;
    return {Picture{std::make_shared<const Image>(renderer.render(request).image), low, Vec2(side)},
            Polyline{{low, {high.x, low.y}, high, {low.x, high.y}, low}, {Colour(0.85), 1, 1, false, true}},
            Label{fmt::format("{:.0f}%", 100 * imagePixelMm / request.frame.pixelMm), high - Vec2(5, 3), {1, 1}}};
}

}  // namespace trivox
