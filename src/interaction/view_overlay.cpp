#include "interaction/view_overlay.h"

#include "interaction/annotation_overlay.h"
#include "interaction/captions.h"
#include "interaction/colour_bars.h"
#include "interaction/curved_view.h"
#include "interaction/slice_overlay.h"
#include "interaction/volume_overlay.h"
#include "scene/slicing.h"

namespace trivox {

namespace {

bool hasLightGround(const Scene& scene, std::size_t view) {
    const Layer& layer = scene.layerOf(view);
    const VolumeView* volume = scene.views[view].volume();
    if (volume == nullptr) return false;
    return (volume->background.g > 0.6) != layer.volumeLook.isNegative();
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

Overlay viewOverlay(const Scene& scene, std::size_t view, const Vec2& size, const Frame* frame,
                    const std::optional<Vec2>& pointer, double pixelRatio) {
    Overlay overlay;
    if (scene.views[view].slice() != nullptr) {
        overlay = sliceOverlay(scene, view, sliceFrameOf(scene, view, size), pointer, pixelRatio);
    } else if (scene.views[view].isInStereo()) {
        overlay = stereoOverlay(scene, view, size);
    } else {
        overlay = scene.views[view].isCurved() ? curvedOverlay(scene, view, size, pointer)
                                               : volumeOverlay(scene, view, size, frame);
    }
    if (!scene.views[view].hasRole(SliceRole::CrossSection)) drawColourBars(scene, view, size, overlay);
    if (!scene.views[view].isInStereo()) drawAnnotations(scene, view, size, frame, overlay);
    if (hasLightGround(scene, view)) darken(overlay);
    return overlay;
}

Colour colourOf(const View& view) {
    if (view.belongsToCurve()) return kCurvedColour;
    return view.slice() != nullptr ? colourOf(view.slice()->kind) : Colour(0.55, 0.75, 1);
}

}  // namespace trivox
