#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <vector>

#include "core/space.h"

namespace trivox {

/// Red, green and blue as display values from 0 to 1.
using Colour = Vec3;

struct PixelSize {
    int width = 0, height = 0;

    std::size_t area() const { return static_cast<std::size_t>(width) * static_cast<std::size_t>(height); }
    bool isEmpty() const { return width <= 0 || height <= 0; }
    Vec2 vec() const { return {width, height}; }
    bool operator==(const PixelSize&) const = default;
};

/// The pixels from `first` up to, but without, `end`.
struct PixelRect {
    glm::ivec2 first{0};
    glm::ivec2 end{0};

    bool operator==(const PixelRect&) const = default;
};

/// The longest side of any picture that Trivox makes.
inline constexpr int kMaxPictureSide = 8192;

/// As Image holds it, with a top byte of 0.
inline std::uint32_t pixelOf(const Colour& colour) {
    const glm::uvec3 bytes(glm::clamp(colour, 0.0, 1.0) * 255.0 + 0.5);
    return bytes.r << 16 | bytes.g << 8 | bytes.b;
}

inline Colour colourOfPixel(std::uint32_t pixel) {
    return Colour((pixel >> 16) & 255, (pixel >> 8) & 255, pixel & 255) / 255.0;
}

/// An opaque picture, top row first. A pixel is 0x..RRGGBB, as in Cairo's RGB24; the top byte is not shown.
struct Image {
    PixelSize size;
    std::vector<std::uint32_t> pixels;
    int dotsPerInch = 0;  ///< For files; 0 where nobody has said.

    Image() = default;
    explicit Image(PixelSize pixelSize) : size(pixelSize), pixels(pixelSize.area()) {}

    std::size_t indexOf(int x, int y) const { return static_cast<std::size_t>(y) * size.width + x; }
    Index3 rgbAt(int x, int y) const {
        const std::uint32_t pixel = pixels[indexOf(x, y)];
        return {(pixel >> 16) & 255, (pixel >> 8) & 255, pixel & 255};
    }
    /// Three bytes per pixel.
    std::vector<unsigned char> rgbBytes() const {
        std::vector<unsigned char> bytes(3 * pixels.size() + 1);
        unsigned char* out = bytes.data();
        // Four bytes at a time, of which the next pixel overwrites the last.
        for (const std::uint32_t pixel : pixels) {
            const std::uint32_t word =
                std::endian::native == std::endian::little ? __builtin_bswap32(pixel << 8) : pixel << 8;
            std::memcpy(out, &word, sizeof word);
            out += 3;
        }
        bytes.pop_back();
        return bytes;
    }
};

}  // namespace trivox
