#include "scene/presentation/presenting.h"

#include "scene/presentation/defaults.h"
#include "scene/presentation/framing.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

void takeGreys(const PresentedImage& image, Layer& layer) {
    if (!image.voi) return;
    SlicePresentation& presentation = layer.slicePresentation;
    presentation.window = image.voi->window;
    presentation.curve = image.voi->curve;
    presentation.isInverted = image.isInverted;
    if (image.isScrambled) presentation.interpolation = Interpolation::Nearest;
}

void takeArea(const PresentedImage& image, Viewport& viewport) {
    if (!image.area) return;
    const Geometry& geometry = viewport.base().volume->geometry();
    const PatientPoint low = pointOfPixel(geometry, 0, image.area->low);
    const PatientPoint high = pointOfPixel(geometry, 0, image.area->high);
    SliceView& slice = *viewport.slice();
    const SliceFrame plane{{}, slice.axes};
    const PatientPoint middle = pointOfPixel(geometry, 0, Vec2(geometry.size()) / 2.0);
    slice.fieldMm = glm::abs(plane.inPlane(high - low));
    slice.panMm = midpointOf(low, high) - middle;
    slice.zoom = 1;
    slice.alignment = Alignment::Centre;
    slice.fixedScale = image.area->scale;
}

}  // namespace

const SliceSource* imageOnShow(const Scene& scene, ViewportId view) {
    const Viewport& viewport = scene.viewport(view);
    const auto& slices = viewport.base().slices;
    const auto number =
        viewport.isPlane() && slices && !viewport.base().displaySet->map ? sliceNumberOf(scene, view) : std::nullopt;
    return number && number->axis == 2 && number->index < std::ssize(*slices) ? &(*slices)[number->index] : nullptr;
}

const PresentedImage* presentedImageOf(const Scene& scene, ViewportId view) {
    const PresentationStatePtr& state = scene.layerOf(view).presentationState;
    const SliceSource* source = state ? imageOnShow(scene, view) : nullptr;
    if (source == nullptr) return nullptr;
    const auto found = state->images.find(source->image);
    return found == state->images.end() ? nullptr : &found->second;
}

PatientPoint pointOfPixel(const Geometry& geometry, int slice, const Vec2& position) {
    return geometry.patientFromVoxel(VoxelPoint::at(Vec3(position - 0.5, slice)));
}

SliceAxes pixelStepsOf(const Grid& grid, int quarterTurns, bool isMirrored) {
    return SliceAxes{grid.patientFromVoxel.linear[0], grid.patientFromVoxel.linear[1]}.shown(quarterTurns, isMirrored);
}

void applyPresentationState(Scene& scene, ViewportId view, const PresentationStatePtr& state) {
    Viewport& viewport = scene.viewport(view);
    viewport.base().presentationState = state;
    if (state->object->kind != DisplaySetKind::PresentationState) return;
    const SliceAxes steps = pixelStepsOf(viewport.base().grid(), state->quarterTurns, state->isMirrored);
    turnPictureTowards(scene, view, glm::normalize(steps.right), glm::normalize(steps.down));
    if (const PresentedImage* image = presentedImageOf(scene, view)) {
        takeGreys(*image, viewport.base());
        takeArea(*image, viewport);
    }
}

void removePresentationState(Scene& scene, ViewportId view) {
    Layer& layer = scene.layerOf(view);
    const PresentationStatePtr state = std::exchange(layer.presentationState, nullptr);
    if (!state || state->object->kind != DisplaySetKind::PresentationState) return;
    layer.slicePresentation = defaultPresentation(*layer.displaySet, layer.frame, *layer.volume);
    resetView(scene, view);
}

void settlePresentationStates(const Scene& before, Scene& scene) {
    for (Viewport& viewport : scene.viewports) {
        const PresentedImage* image = presentedImageOf(scene, viewport.id);
        const Viewport* old = image != nullptr ? before.find(viewport.id) : nullptr;
        if (old == nullptr || old->base().presentationState != viewport.base().presentationState) continue;
        const PresentedImage* was = presentedImageOf(before, viewport.id);
        if (was == image) continue;
        // What the user has changed stays for as long as the state treats the images alike.
        const bool keepsOwnWindow = was != nullptr && was->voi && image->voi &&
                                    was->voi->window == image->voi->window && was->voi->curve == image->voi->curve &&
                                    old->base().slicePresentation.window != image->voi->window;
        if (!keepsOwnWindow) takeGreys(*image, viewport.base());
        if (was == nullptr || was->area != image->area) takeArea(*image, viewport);
    }
}

}  // namespace trivox
