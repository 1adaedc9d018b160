#include "scene/presentation/framing.h"

#include "scene/layout/comparison.h"
#include "scene/layout/sync.h"
#include "scene/layout/sync_following.h"
#include "scene/presentation/flight.h"
#include "scene/presentation/slicing.h"
#include "scene/presentation/survey.h"

namespace trivox {

namespace {

/// The way to one of the patient's sides, by its letter. Zero where the file does not say.
Vec3 directionOfSide(const DisplaySet& displaySet, char letter) {
    constexpr std::string_view kSides = "RLAPFH";
    const std::size_t side = kSides.find(letter);
    Vec3 direction(0);
    if (displaySet.hasOrientation) direction[static_cast<int>(side / 2)] = side % 2 == 0 ? -1 : 1;
    for (int axis = 0; axis < 2 && !displaySet.hasOrientation; ++axis) {
        const std::string& letters = displaySet.edgeLetters[axis];
        direction[axis] = letters.starts_with(letter) ? 1 : (letters.starts_with(kSides[side ^ 1]) ? -1 : 0);
    }
    return direction;
}

/// The chest wall at its edge; the axilla, or the outer side, at the top.
void turnAsMammogram(Scene& scene, ViewportId view) {
    const DisplaySet& displaySet = *scene.layerOf(view).displaySet;
    const Vec3 down =
        1.5 * directionOfSide(displaySet, 'F') + directionOfSide(displaySet, displaySet.laterality == "R" ? 'L' : 'R');
    turnPictureTowards(
        scene, view,
        directionOfSide(displaySet, scene.viewport(view).slice()->alignment == Alignment::Right ? 'P' : 'A'), down);
}

}  // namespace

void turnPictureTowards(Scene& scene, ViewportId view, const Vec3& right, const Vec3& down) {
    SliceView& slice = *scene.viewport(view).slice();
    std::pair best(0, false);
    double bestAgreement = -INFINITY;
    for (int choice = 0; choice < 8; ++choice) {
        std::tie(slice.quarterTurns, slice.isMirrored) = std::pair(choice / 2, choice % 2 == 1);
        const SliceAxes axes = shownAxesOf(scene, view, slice.axes);
        const double agreement = glm::dot(axes.right, right) + glm::dot(axes.down, down);
        if (agreement <= bestAgreement + 1e-9) continue;
        best = {slice.quarterTurns, slice.isMirrored};
        bestAgreement = agreement;
    }
    std::tie(slice.quarterTurns, slice.isMirrored) = best;
}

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
    camera = camera.framing(framedGridOf(scene.layerOf(view)), side);
}

void resetView(Scene& scene, ViewportId view) {
    if (SliceView* slice = scene.viewport(view).slice()) {
        slice->panMm = Vec3(0);
        slice->zoom = 1;
        slice->quarterTurns = 0;
        slice->isMirrored = false;
        slice->fixedScale.reset();
        if (slice->alignment == Alignment::Centre) return slice->fieldMm.reset();
        turnAsMammogram(scene, view);
    } else if (CurvedView* curved = scene.viewport(view).curved()) {
        *curved = {.curve = curved->curve, .isStretched = curved->isStretched, .slab = curved->slab};
    } else {
        viewFromSide(scene, view, Side::Anterior);
    }
}

}  // namespace trivox
