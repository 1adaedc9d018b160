#include "render/passes/slice_fusion.h"

namespace trivox {
namespace {

/// `share` runs to 256. Red and blue are mixed in one word.
std::uint32_t mixed(std::uint32_t under, std::uint32_t over, std::uint32_t share) {
    const auto part = [&](std::uint32_t mask) {
        return (((under & mask) * (256 - share) + (over & mask) * share + (mask & 0x808080)) >> 8) & mask;
    };
    return 0xFF000000 | part(0xFF00FF) | part(0x00FF00);
}

std::array<std::uint32_t, 256> pixelsOf(ColourMap map) {
    std::array<std::uint32_t, 256> pixels{};
    for (int grey = 0; grey < 256; ++grey) pixels[grey] = 0xFF000000 | pixelOf(colourAt(map, grey / 255.0));
    return pixels;
}

/// The number of each pixel's entry, from 1; 0 for none or a hidden one.
std::vector<std::uint16_t> numbersOf(const SliceRequest& request, const FusedLabels& fused, const Volume& sheet) {
    const PixelSize size = request.size();
    std::vector<std::uint16_t> numbers(size.area());
    parallelFor(size.height, [&](int y) {
        for (int x = 0; x < size.width; ++x) {
            const auto voxel = sheet.geometry().nearestVoxel(fused.fusedFromBase(request.pointAt(x, y)));
            const std::uint16_t number = voxel ? sheet.voxels().row<std::uint16_t>(voxel->y, voxel->z)[voxel->x] : 0;
            if (number > 0 && fused.labels.styles[number - 1].isShown)
                numbers[static_cast<std::size_t>(y) * size.width + x] = number;
        }
    });
    return numbers;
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
        image.pixels[index] = mixed(image.pixels[index], pixels[level], shares[level]);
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

void paintLabels(const SliceRequest& request, const FusedLabels& fused, Image& image) {
    const Labels& labels = fused.labels;
    const PixelSize size = image.size;
    const int edge = std::max(1, std::min(size.width, size.height) / 600);
    const auto fillShare = static_cast<std::uint32_t>(labels.isFilled ? std::lround(256 * fused.opacity) : 0);
    for (const VolumePtr& sheet : labels.map->sheets) {
        const std::vector<std::uint16_t> numbers = numbersOf(request, fused, *sheet);
        const auto numberAt = [&](int x, int y) {
            return numbers[image.indexOf(std::clamp(x, 0, size.width - 1), std::clamp(y, 0, size.height - 1))];
        };
        parallelFor(size.height, [&](int y) {
            for (int x = 0; x < size.width; ++x) {
                const std::uint16_t number = numberAt(x, y);
                if (number == 0) continue;
                const bool isEdge =
                    labels.isOutlined && (numberAt(x - edge, y) != number || numberAt(x + edge, y) != number ||
                                          numberAt(x, y - edge) != number || numberAt(x, y + edge) != number);
                std::uint32_t& pixel = image.pixels[image.indexOf(x, y)];
                pixel = mixed(pixel, pixelOf(labels.styles[number - 1].colour), isEdge ? 256 : fillShare);
            }
        });
    }
}

}  // namespace trivox
