#include "render/passes/slice_fusion.h"

namespace trivox {
namespace {

std::array<std::uint32_t, 256> pixelsOf(ColourMap map) {
    std::array<std::uint32_t, 256> pixels{};
    for (int grey = 0; grey < 256; ++grey) pixels[grey] = 0xFF000000 | pixelOf(colourAt(map, grey / 255.0));
    return pixels;
}

}  // namespace

void applyColourMap(ColourMap map, Image& image) {
    const auto pixels = pixelsOf(map);
    for (std::uint32_t& pixel : image.pixels) pixel = pixels[pixel & 255];
}

void blendFused(const Image& grey, ColourMap map, double opacity, Image& image) {
    constexpr double kFadedGreys = 48;
    const auto pixels = pixelsOf(map);
    std::array<std::uint32_t, 256> shares{};
    for (int level = 0; level < 256; ++level)
        shares[level] = std::lround(256 * opacity * std::min(level / kFadedGreys, 1.0));
    for (std::size_t index = 0; index < image.pixels.size(); ++index) {
        const std::uint32_t level = grey.pixels[index] & 255;
        image.pixels[index] = mixedPixel(image.pixels[index], pixels[level], shares[level]);
    }
}

void fillOutside(const SliceRequest& request, const Image& grey, ColourMap map, Image& image) {
    const auto pixels = pixelsOf(map);
    const Grid& grid = request.volume->geometry().grid();
    const auto voxelFromPatient = grid.patientFromVoxel.inverse();
    const Vec3 half = Vec3(grid.size) / 2.0;
    parallelFor(image.size.height, [&](int y) {
        const Vec3 normal = (request.rows.empty() ? request.frame.axes : request.rows[y].axes).normal();
        const Vec3 reach = half + glm::abs(voxelFromPatient.linear * normal) * (request.slab.thicknessMm / 2);
        for (int x = 0; x < image.size.width; ++x) {
            const std::uint32_t level = grey.pixels[image.indexOf(x, y)] & 255;
            if (level > 0 &&
                glm::any(glm::greaterThan(glm::abs(voxelFromPatient(request.pointAt(x, y)).vec() + 0.5 - half), reach)))
                image.pixels[image.indexOf(x, y)] = pixels[level];
        }
    });
}

}  // namespace trivox
