#include "scene/layout/stacks.h"

#include "scene/layout/positions.h"
#include "scene/model/series.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

void turnToImage(const Scene& before, Scene& scene, Viewport& viewport) {
    const Grid& grid = viewport.base().grid();
    SliceView& slice = *viewport.slice();
    // As they are stored: a rotating view would flip each time that it came nearer to another plane.
    const Vec3 right = glm::normalize(grid.patientFromVoxel.linear[0]);
    const SliceAxes axes{right, glm::cross(grid.normalOf(2), right)};
    if (axes != slice.axes) {
        slice.panMm =
            axes.right * glm::dot(slice.panMm, slice.axes.right) + axes.down * glm::dot(slice.panMm, slice.axes.down);
        slice.axes = axes;
    }
    // One that has only followed another must not push that about.
    const Viewport* was = before.find(viewport.id);
    if (viewport.id == scene.activeViewport && was != nullptr && was->base().frame != viewport.base().frame)
        scrollTo(scene, viewport.id, Plane{grid.centre(), axes.normal()}.nearestTo(viewport.position));
}

}  // namespace

bool pagesThroughFrames(const Viewport& viewport) {
    const DisplaySet& displaySet = *viewport.base().displaySet;
    return viewport.isStack() && displaySet.frameCount > 1 && displaySet.geometry.size().z == 1;
}

bool followsImages(const Viewport& viewport) {
    return viewport.isStack() && viewport.base().displaySet->isAngledStack();
}

void wantNearestImage(Viewport& viewport) {
    if (!followsImages(viewport)) return;
    Layer& layer = viewport.base();
    const auto distanceMmOf = [&](const FrameInfo& frame) {
        const Grid grid = frame.grid.value_or(layer.grid());
        return std::abs(Plane{grid.centre(), grid.normalOf(2)}.distanceMm(viewport.position));
    };
    const std::vector<FrameInfo>& frames = layer.displaySet->frames;
    const auto nearest = static_cast<int>(std::ranges::min_element(frames, {}, distanceMmOf) - frames.begin());
    layer.wantedFrame = nearest == layer.frame ? std::nullopt : std::optional(nearest);
}

void settleStacks(const Scene& before, Scene& scene) {
    for (Viewport& viewport : scene.viewports) {
        if (!viewport.isPlane()) continue;
        SliceView& slice = *viewport.slice();
        const SliceAxes acquired = acquiredAxes(viewport.base().volume->geometry());
        const bool isFlat = !canReformat(*viewport.base().displaySet);
        if (isFlat && slice.kind == orientationOf(viewport.base().displaySet->geometry.grid().normalOf(
                                        acquiredAxis(viewport.base().displaySet->geometry))))
            slice.isStack = true;
        if (followsImages(viewport)) {
            turnToImage(before, scene, viewport);
        } else if (slice.isStack) {
            slice.axes = acquired;
            slice.kind = orientationOf(acquired.normal());
        }
    }
}

}  // namespace trivox
