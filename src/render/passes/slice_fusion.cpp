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

std::optional<Image> blendFusedPictures(const FusedOverlay& overlay, Image& image, const GreyPicture& greyOf) {
    constexpr double kFadedGreys = 48;
    const auto blend = [&](const Image& grey, const auto& shareInMap, const auto& opacityOf) {
        std::array<std::uint32_t, 256> pixels{};
        std::array<std::uint32_t, 256> shares{};
        for (int level = 0; level < 256; ++level) {
            pixels[level] = pixelOf(colourAt(overlay.colourMap, shareInMap(level / 255.0)));
            shares[level] = std::lround(256 * overlay.opacity * opacityOf(level));
        }
        for (std::size_t index = 0; index < image.pixels.size(); ++index) {
            const std::uint32_t level = grey.pixels[index] & 255;
            image.pixels[index] = mixedPixel(image.pixels[index], pixels[level], shares[level]);
        }
    };
    const Window& window = overlay.window;
    if (!overlay.threshold) {
        Image grey = greyOf(window, false);
        blend(grey, std::identity(), [&](int level) { return std::min(level / kFadedGreys, 1.0); });
        return grey;
    }
    for (const double sign : {1, -1}) {
        if (overlay.threshold->tails == (sign > 0 ? Threshold::Tails::Lower : Threshold::Tails::Upper)) continue;
        const double level = std::max(overlay.threshold->level, 1e-4 * window.width);
        const double farthest = std::max(sign > 0 ? window.high() : -window.low(), level + window.width / 100);
        // The threshold lies where black is rounded up to the first grey.
        const double nearest = level - (farthest - level) / 509;
        blend(
            greyOf(sign > 0 ? Window::between(nearest, farthest) : Window::between(-farthest, -nearest), sign < 0),
            [&](double grey) { return window.greyOf(sign * std::lerp(nearest, farthest, grey)); },
            [](int grey) { return grey > 0 ? 1 : 0; });
    }
    return std::nullopt;
}

void compareWith(const Image& other, Blend blend, Image& image) {
    const int side = std::max(std::min(image.size.width, image.size.height) / 8, 1);
    for (int y = 0; y < image.size.height; ++y) {
        for (int x = 0; x < image.size.width; ++x) {
            std::uint32_t& pixel = image.pixels[image.indexOf(x, y)];
            const std::uint32_t over = other.pixels[image.indexOf(x, y)];
            if (blend == Blend::Difference) {
                pixel = 0xFF000000 | 0x010101 * ((256 + (pixel & 255) - (over & 255)) / 2);
            } else if (blend == Blend::Flicker || (x / side + y / side) % 2 == 1) {
                pixel = over;
            }
        }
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
