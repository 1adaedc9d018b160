#include "scene/layout/presented.h"

#include <algorithm>

#include "core/text.h"
#include "scene/layout/key_images.h"
#include "scene/layout/positions.h"
#include "scene/layout/viewports.h"
#include "scene/model/series.h"
#include "scene/presentation/framing.h"
#include "scene/presentation/presenting.h"

namespace trivox {

void showPointedImage(Scene& scene, const PointedImage& image) {
    const ViewportId showing = scene.inUse([&](const Viewport& own) {
        return scene.screen.cellOf(own.id) && own.isStack() && own.base().displaySet == image.layer.displaySet;
    });
    if (showing == kNoViewport && scene.active().isDocument())
        scene.activeViewport =
            scene.inUse([&](const Viewport& own) { return scene.screen.cellOf(own.id) && !own.isDocument(); });
    if (scene.activeViewport == kNoViewport) scene.activeViewport = scene.screen.viewports()[0];
    const ViewportId view =
        showInCell(scene, showing != kNoViewport ? *scene.screen.cellOf(showing) : spareCellOf(scene), image.layer);
    Viewport& shown = scene.viewport(view);
    shown.slice()->slab = {};
    const Geometry& geometry = image.layer.volume->geometry();
    setCrosshair(scene, view, pointOfPixel(geometry, image.slice, Vec2(geometry.size()) / 2.0));
    shown.base().wantedFrame.reset();
    if (!image.state) return;
    // The state says how large this image is shown, and says nothing of the others.
    shown.sync[Sync::Zoom] = 0;
    applyPresentationState(scene, view, image.state);
}

std::size_t addPointedImages(Scene& scene, const std::vector<PointedImage>& images) {
    std::optional<std::size_t> first;
    for (const PointedImage& image : images) {
        Scene alone;
        alone.display = scene.display;
        alone.activeViewport = addViewport(alone, makeViewport(alone, {image.layer}, ViewportKind::Stack));
        alone.screen = Screen::even({alone.activeViewport});
        showPointedImage(alone, image);
        KeyImage keyImage = keyImageOf(alone, alone.activeViewport);
        keyImage.label = joined({keyImage.label, image.label}, ": ");
        keyImage.isOwn = false;
        // An object that is opened again is read again, so its states are other values.
        auto known = std::ranges::find_if(scene.keyImages, [&](const KeyImage& own) {
            const auto objectOf = [](const PresentationStatePtr& state) { return state ? state->object->uid : ""; };
            return !own.isOwn && own.label == keyImage.label &&
                   own.viewport.base().displaySet == image.layer.displaySet &&
                   objectOf(own.viewport.base().presentationState) == objectOf(image.state);
        });
        if (known == scene.keyImages.end()) {
            addSeries(scene, image.layer);
            addKeyImage(scene, keyImage);
            known = scene.keyImages.end() - 1;
        }
        if (!first) first = known - scene.keyImages.begin();
    }
    return first.value_or(0);
}

ViewportId showDocument(Scene& scene, const Layer& pages) {
    constexpr double kColumnWidth = 0.42;
    const ViewportId other =
        scene.inUse([&](const Viewport& own) { return scene.screen.cellOf(own.id) && own.isDocument(); });
    std::optional<std::size_t> cell = scene.screen.cellOf(other);
    if (!cell) cell = scene.screen.addColumn(scene.activeMonitor(), kColumnWidth);
    scene.isMaximised = false;
    return showInCell(scene, cell.value_or(spareCellOf(scene)), pages);
}

}  // namespace trivox
