#include "render/passes/highlight.h"

#include "analysis/gradients.h"

namespace trivox {

void paintHighlight(const SliceRequest& request, Image& image) {
    const Volume& volume = *request.volume;
    const Highlight& highlight = *request.highlight;
    parallelFor(image.size.height, [&](int y) {
        for (int x = 0; x < image.size.width; ++x) {
            const auto voxel = volume.geometry().nearestVoxel(request.pointAt(x, y));
            if (!voxel || !highlight.values.contains(volume.valueAt(*voxel))) continue;
            if (highlight.gradients && !highlight.gradients->contains(gradientMagnitudeAt(volume, *voxel))) continue;
            std::uint32_t& pixel = image.pixels[image.indexOf(x, y)];
            pixel = 0xFF000000 | pixelOf(glm::mix(colourOfPixel(pixel), kHighlightColour, 0.7));
        }
    });
}

}  // namespace trivox
