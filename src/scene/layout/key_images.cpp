#include "scene/layout/key_images.h"

#include <fmt/core.h>

#include "core/text.h"
#include "scene/layout/positions.h"
#include "scene/layout/viewports.h"
#include "scene/model/fusing.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

std::string pictureNameOf(const Scene& scene, ViewportId view) {
    const Layer& layer = scene.layerOf(view);
    const DisplaySet& displaySet = *layer.displaySet;
    if (scene.viewport(view).isVolume()) return "3D";
    const auto number = sliceNumberOf(scene, view);
    if (!number || number->axis != acquiredAxis(layer.volume->geometry()))
        return std::string(nameOf(scene.viewport(view).slice()->kind)) + " MPR";
    const int image = number->countIn(layer) == 1 ? layer.frame + 1 : number->shownIn(layer);
    return joined({fmt::format("image {}", image), displaySet.sideAndView()}, ", ");
}

}  // namespace

bool canBeKeyImage(const Viewport& viewport) {
    return !viewport.belongsToCurve() && !viewport.isDocument();
}

KeyImage keyImageOf(const Scene& scene, ViewportId view) {
    KeyImage keyImage{{}, scene.viewport(view)};
    const int series = keyImage.viewport.base().displaySet->number;
    keyImage.label = joined({series != 0 ? fmt::format("Series {}", series) : "", pictureNameOf(scene, view)}, ", ");
    keyImage.viewport.id = kNoViewport;
    keyImage.viewport.sync = {};
    for (Layer& layer : keyImage.viewport.layers) {
        layer.dropSeriesData();
        layer.wantedFrame.reset();
    }
    return keyImage;
}

void addKeyImage(Scene& scene, const KeyImage& keyImage) {
    if (std::ranges::count(scene.keyImages, keyImage) > 0) return;
    if (scene.keyImages.size() + scene.absent.keyImages.size() >= kMaxKeyImages)
        throw FileError("The scene", fmt::format("it holds {} key images, which is the most", kMaxKeyImages),
                        "Delete some first.");
    scene.keyImages.push_back(keyImage);
}

void goToKeyImage(Scene& scene, std::size_t index) {
    Viewport restored = scene.keyImages.at(index).viewport;
    dropUnfusedLayers(scene, restored);
    ViewportId view = scene.inUse([&](const Viewport& own) {
        return scene.screen.cellOf(own.id) && own.base().displaySet == restored.base().displaySet &&
               kindOf(own) == kindOf(restored);
    });
    if (view != kNoViewport) restored.sync = scene.viewport(view).sync;
    const PatientPoint position = restored.position;
    view = putInCell(scene, view != kNoViewport ? *scene.screen.cellOf(view) : spareCellOf(scene), std::move(restored));
    setCrosshair(scene, view, position);
    scene.shownKeyImage = index;
}

}  // namespace trivox
