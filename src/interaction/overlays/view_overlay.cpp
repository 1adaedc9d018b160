#include "interaction/overlays/view_overlay.h"

#include <fmt/format.h>
#include "core/text.h"
#include "interaction/overlays/annotation_overlay.h"
#include "interaction/overlays/captions.h"
#include "interaction/overlays/colour_bars.h"
#include "interaction/overlays/curved_view.h"
#include "interaction/overlays/lumen_overlay.h"
#include "interaction/overlays/slice_overlay.h"
#include "interaction/overlays/volume_overlay.h"
#include "interaction/text/study_text.h"
#include "scene/presentation/slicing.h"

namespace trivox {

namespace {

bool hasLightGround(const Scene& scene, ViewportId view) {
    const Layer& layer = scene.layerOf(view);
    const VolumeView* volume = scene.viewport(view).volume();
    if (volume == nullptr) return false;
    return (volume->background.g > 0.6) != layer.volumeProperty.isNegative();
}

/// A page has its own heading, and the corners' text would lie over it.
Overlay documentOverlay(const Scene& scene, ViewportId view, const Vec2& size) {
    const Layer& layer = scene.layerOf(view);
    if (!scene.display.showsIdentity)
        return {Label{"Documents are hidden along with identity", size / 2.0, Vec2(0.5), Colour(0.7), 14, false,
                      size.x - 12}};
    const Identity& identity = layer.displaySet->identity;
    const std::string page = fmt::format("Page {} of {}", layer.frame + 1, layer.displaySet->frameCount);
    Overlay overlay{
        Label{.text = joined({page, readableName(identity.patientName), identity.patientId, identity.studyDate}),
              .position = {7, size.y - 4},
              .anchor = {0, 1},
              .colour = Colour(1),
              .maxWidth = size.x - 14,
              .hasPlate = true}};
    if (mixesPatients(scene))
        overlay.emplace_back(
            Label{"DIFFERENT PATIENTS", {size.x - 7, 5}, {1, 0}, {1, 0.35, 0.3}, 12, true, size.x, true});
    return overlay;
}

/// Bold letters on the orientation cube stand on its own dark faces.
void darken(Overlay& overlay) {
    for (OverlayItem& item : overlay) {
        if (auto* line = std::get_if<Polyline>(&item)) line->stroke.colour *= 0.65;
        auto* label = std::get_if<Label>(&item);
        if (label == nullptr || label->anchor == Vec2(0.5)) continue;
        const Colour& colour = label->colour;
        label->colour =
            colour.r == colour.b ? Colour(0.1) : (colour - 0.7 * std::min({colour.r, colour.g, colour.b})) * 0.49;
    }
}

}  // namespace

Overlay viewOverlay(const Scene& scene, ViewportId view, const Vec2& size, const Frame* frame,
                    const std::optional<Vec2>& pointer, double pixelRatio) {
    if (scene.viewport(view).isDocument()) return documentOverlay(scene, view, size);
    Overlay overlay;
    if (scene.viewport(view).slice() != nullptr) {
        overlay = sliceOverlay(scene, view, sliceFrameOf(scene, view, size), pointer, pixelRatio);
    } else if (scene.viewport(view).isInStereo()) {
        overlay = stereoOverlay(scene, view, size);
    } else {
        overlay = scene.viewport(view).isCurved() ? curvedOverlay(scene, view, size, pointer)
                                                  : volumeOverlay(scene, view, size, frame, pointer.has_value());
    }
    ClipHandles lumen = lumenHandlesOf(scene, view, size);
    if (!scene.display.showsClipHandles) lumen.handles.clear();
    lumen.drawInto(overlay);
    if (!scene.viewport(view).isSection()) drawColourBars(scene, view, size, overlay);
    if (!scene.viewport(view).isInStereo()) drawAnnotations(scene, view, size, frame, overlay);
    if (hasLightGround(scene, view)) darken(overlay);
    return overlay;
}

Colour colourOf(const Viewport& view) {
    if (view.belongsToCurve()) return kCurvedColour;
    return view.slice() != nullptr ? colourOf(view.slice()->kind) : Colour(0.55, 0.75, 1);
}

}  // namespace trivox
