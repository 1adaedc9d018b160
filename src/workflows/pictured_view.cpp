#include "workflows/pictured_view.h"

#include "scene/layout/arrangements.h"
#include "scene/layout/comparison.h"
#include "scene/layout/curved.h"
#include "scene/model/document.h"

namespace trivox {
namespace {

ViewportId viewportFor(PicturedView view, Scene& scene) {
    if (view == PicturedView::Volume && scene.has3d()) return scene.volumeInUse();
    if (view <= PicturedView::Volume) return completeFourViews(scene)[static_cast<std::size_t>(view)];
    if (view == PicturedView::Compared) return comparedViews(scene)[0];
    if (view == PicturedView::Curved) return scene.curvedInUse();
    if (view != PicturedView::Section) return scene.activeViewport;
    completeSections(scene, scene.curvedInUse());
    return sectionOf(scene, scene.curvedInUse(), 0);
}

}  // namespace

bool choosePicturedView(PicturedView view, Scene& scene, ScreenshotOptions& options) {
    options.isWholeLayout = view == PicturedView::All;
    if (options.isWholeLayout) {
        scene.isMaximised = false;
        return true;
    }
    if ((view == PicturedView::Compared && comparedViews(scene).empty()) ||
        ((view == PicturedView::Curved || view == PicturedView::Section) && scene.curvedInUse() == kNoViewport))
        return false;
    perform([&](Scene& s) { reveal(s, viewportFor(view, s)); }, scene);
    return true;
}

}  // namespace trivox
