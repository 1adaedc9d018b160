#include "scene/presentation/framing.h"

#include "scene/layout/comparison.h"
#include "scene/layout/sync.h"
#include "scene/layout/sync_following.h"
#include "scene/presentation/flight.h"
#include "scene/presentation/slicing.h"

namespace trivox {

void alignPlanes(Scene& scene, ViewportId view, bool toAcquiredSlices) {
    for (const ViewportId plane : planesOf(scene, view)) {
        if (plane == kNoViewport) continue;
        Viewport& own = scene.viewport(leaderOf(scene, plane));
        if (!own.isMpr()) continue;
        SliceView& slice = *own.slice();
        slice.axes =
            toAcquiredSlices ? homeAxesOf(own.base().volume->geometry(), slice.kind) : SliceAxes::of(slice.kind);
    }
}

bool areOnAcquiredSlices(const Scene& scene, ViewportId view) {
    return std::ranges::all_of(planesOf(scene, view), [&](ViewportId plane) {
        if (plane == kNoViewport) return true;
        const Viewport& own = scene.viewport(leaderOf(scene, plane));
        return own.slice()->axes == homeAxesOf(own.base().volume->geometry(), own.slice()->kind);
    });
}

void viewFromSide(Scene& scene, ViewportId view, Side side) {
    endFlight(scene, view);
    Camera& camera = scene.viewport(view).volume()->camera;
    camera = camera.framing(scene.layerOf(view).grid(), side);
}

void resetView(Scene& scene, ViewportId view) {
    if (SliceView* slice = scene.viewport(view).slice()) {
        slice->panMm = Vec3(0);
        slice->zoom = 1;
        slice->quarterTurns = 0;
        slice->isMirrored = false;
    } else if (CurvedView* curved = scene.viewport(view).curved()) {
        *curved = {.curve = curved->curve, .isStretched = curved->isStretched, .slab = curved->slab};
    } else {
        viewFromSide(scene, view, Side::Anterior);
    }
}

}  // namespace trivox
