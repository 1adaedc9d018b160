#include "workflows/screenshot.h"

#include <set>
#include "core/crypto.h"
#include "interaction/overlays/view_overlay.h"
#include "interaction/text/study_text.h"
#include "io/scenes/scene_file.h"
#include "render/painter.h"
#include "render/plan/scene_request.h"
#include "scene/findings/findings.h"
#include "scene/model/series.h"

namespace trivox {
namespace {

Scene asPictured(Scene scene, const ScreenshotOptions& options) {
    scene.display.showsIdentity = options.showsIdentity;
    scene.display.showsClipHandles = false;
    scene.display.showsOverlayPlanes = scene.display.showsOverlayPlanes && options.hasOverlays;
    scene.display.highlight.reset();
    scene.sketch = {};
    scene.selectedAnnotation = 0;
    scene.marksPosition = false;
    if (!options.isWholeLayout) scene.isMaximised = true;
    return scene;
}

std::vector<Tile> tilesFor(const Scene& scene, const ScreenshotOptions& options) {
    std::vector<Tile> tiles = scene.tiles(
        options.size, std::max(1, static_cast<int>(std::lround(2 * options.overlayScale))), scene.activeMonitor());
    std::erase_if(tiles, [&](const Tile& tile) {
        return tile.x + tile.size.width > options.size.width || tile.y + tile.size.height > options.size.height;
    });
    return tiles;
}

void markAsMixed(Image& image) {
    const double scale = std::max(image.size.width / 500.0, std::min(image.size.width / 160.0, 1.0));
    burnIn(image,
           {Label{.text = "DIFFERENT PATIENTS",
                  .position = {image.size.width / scale - 5, 4},
                  .anchor = {1, 0},
                  .colour = {1, 0.35, 0.3},
                  .isBold = true,
                  .hasPlate = true}},
           scale);
}

}  // namespace

std::vector<ViewportId> picturedViewsOf(const Scene& scene, const ScreenshotOptions& options) {
    std::vector<ViewportId> views;
    for (const Tile& tile : asPictured(scene, options).tiles(options.size, 0, scene.activeMonitor()))
        views.push_back(tile.view);
    return views;
}

void paste(const Image& part, const glm::ivec2& corner, Image& whole) {
    for (int y = 0; y < part.size.height; ++y)
        std::copy_n(&part.pixels[part.indexOf(0, y)], part.size.width,
                    &whole.pixels[whole.indexOf(corner.x, corner.y + y)]);
}

Image takeScreenshot(const Scene& scene, const ScreenshotOptions& options, const RenderFunction& render) {
    const Scene pictured = asPictured(scene, options);
    const bool isMixed = mixesPatients(layersIn(pictured, picturedViewsOf(scene, options)));
    Image picture;
    for (const Tile& tile : tilesFor(pictured, options)) {
        Frame frame = render(requestFor(pictured, tile.view, tile.size));
        if (options.hasOverlays)
            burnIn(frame.image,
                   viewOverlay(pictured, tile.view, tile.size.vec() / options.overlayScale, &frame, {},
                               options.overlayScale),
                   options.overlayScale);
        if (isMixed && !options.hasOverlays) markAsMixed(frame.image);
        picture.dotsPerInch = frame.image.dotsPerInch = options.dotsPerInch;
        if (tile.size == options.size) return std::move(frame.image);
        picture.size = options.size;
        picture.pixels.resize(options.size.area(), kGapPixel);
        paste(frame.image, {tile.x, tile.y}, picture);
    }
    return picture;
}

std::string embeddableSceneText(const Scene& scene, const ScreenshotOptions& options) {
    const Scene pictured = asPictured(scene, options);
    std::set<std::string> shown;
    for (const Tile& tile : options.hasOverlays ? tilesFor(pictured, options) : std::vector<Tile>{}) {
        for (const OverlayItem& item :
             viewOverlay(pictured, tile.view, tile.size.vec() / options.overlayScale, nullptr)) {
            if (const auto* label = std::get_if<Label>(&item)) shown.insert(label->text);
        }
    }
    Scene embedded = scene;
    for (Annotation& annotation : embedded.annotations) {
        if (!shown.contains(annotation.label)) annotation.label = annotation.kind == AnnotationKind::Text ? "Text" : "";
    }
    // A tracking UID leads to the patient's reports.
    std::map<std::size_t, std::string> uids;
    changeFindings(embedded, [&](FindingTag& tag, std::size_t number) {
        const bool isShown =
            std::ranges::any_of(shown, [&](const std::string& text) { return text.starts_with(tag.name); });
        tag.uid = uids.try_emplace(number, newUid()).first->second;
        tag.name = isShown ? tag.name : "Finding " + std::to_string(number);
        tag.organ.clear();
    });
    embedded.notes.clear();
    return sceneText(embedded, std::nullopt, options);
}

}  // namespace trivox
