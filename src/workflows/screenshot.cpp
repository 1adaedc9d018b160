#include "workflows/screenshot.h"

#include <algorithm>

#include "interaction/slice_overlay.h"
#include "interaction/volume_overlay.h"
#include "render/painter.h"
#include "scene/layout.h"
#include "scene/slicing.h"

namespace trivox {

Image takeScreenshot(Scene scene, const ScreenshotOptions& options,
                     const std::function<Frame(const Request&)>& render) {
    constexpr std::uint32_t kGapColour = 0x303338;
    scene.display.showsIdentity = options.showsIdentity;
    scene.display.showsClipHandles = false;
    scene.display.highlight.reset();
    if (!options.isWholeLayout) scene.isMaximised = true;

    Image picture;
    const int gap = std::max(1, static_cast<int>(std::lround(2 * options.overlayScale)));
    for (const Tile& tile : tilesOf(scene, options.size, gap)) {
        if (tile.x + tile.size.width > options.size.width || tile.y + tile.size.height > options.size.height) continue;
        Frame frame = render(requestFor(scene, tile.view, tile.size));
        if (options.hasOverlays) {
            const Vec2 size = tile.size.vec() / options.overlayScale;
            const Overlay overlay = scene.views[tile.view].slice() != nullptr
                                        ? sliceOverlay(scene, tile.view, sliceFrameOf(scene, tile.view, size))
                                        : volumeOverlay(scene, tile.view, size, &frame);
            burnIn(frame.image, overlay, options.overlayScale);
        }
        if (tile.size == options.size) return std::move(frame.image);
        picture.size = options.size;
        picture.pixels.resize(options.size.area(), kGapColour);
        for (int y = 0; y < tile.size.height; ++y) {
            std::copy_n(&frame.image.pixels[frame.image.indexOf(0, y)], tile.size.width,
                        &picture.pixels[picture.indexOf(tile.x, tile.y + y)]);
        }
    }
    return picture;
}

}  // namespace trivox
