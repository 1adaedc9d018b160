#include "remote/link_quality.h"

#include <array>

#include <algorithm>
#include "io/image_file.h"

namespace trivox::remote {
namespace {

struct Level {
    int quality;
    std::size_t mostPixels;
};

constexpr std::array<Level, 6> kLevels{
    {{80, 1'500'000}, {65, 1'000'000}, {50, 500'000}, {45, 240'000}, {40, 100'000}, {35, 40'000}}};

Image halved(const Image& image) {
    Image half({image.size.width / 2, image.size.height / 2});
    // Each byte's quarter, without carries between them.
    const auto quarterAt = [&](int x, int y) { return image.pixels[image.indexOf(x, y)] >> 2 & 0x3F3F3F3F; };
    for (int y = 0; y < half.size.height; ++y) {
        for (int x = 0; x < half.size.width; ++x)
            half.pixels[half.indexOf(x, y)] = quarterAt(2 * x, 2 * y) + quarterAt(2 * x + 1, 2 * y) +
                                              quarterAt(2 * x, 2 * y + 1) + quarterAt(2 * x + 1, 2 * y + 1);
    }
    return half;
}

/// JPEG has no opacity. A projection has none either, and hides as much as it is bright.
void appendOpacity(Image& image) {
    const std::size_t count = image.pixels.size();
    image.size.height *= 2;
    image.pixels.resize(2 * count);
    for (std::size_t index = 0; index < count; ++index) {
        const std::uint32_t pixel = image.pixels[index];
        image.pixels[count + index] =
            0x010101 * std::max({pixel >> 24, pixel >> 16 & 255, pixel >> 8 & 255, pixel & 255});
    }
}

}  // namespace

void LinkQuality::learn(double tripMs) {
    constexpr double kSlowMs = 60;
    constexpr double kQuickMs = 25;
    constexpr int kQuickTripsToRise = 10;
    quickTrips_ = tripMs < kQuickMs ? quickTrips_ + 1 : 0;
    if (tripMs > kSlowMs) level_ = std::min(level_ + (tripMs > 3 * kSlowMs ? 2 : 1), kLevels.size() - 1);
    if (quickTrips_ == kQuickTripsToRise) {
        quickTrips_ = 0;
        level_ -= std::min<std::size_t>(level_, 1);
    }
}

std::string LinkQuality::encode(Image image, bool isStill, bool withOpacity) const {
    constexpr int kStillQuality = 95;
    const Level& level = kLevels[level_];
    while (!isStill && image.size.area() > level.mostPixels && std::min(image.size.width, image.size.height) > 1)
        image = halved(image);
    if (withOpacity) appendOpacity(image);
    return encodeJpeg(image, isStill ? kStillQuality : level.quality, !isStill);
}

}  // namespace trivox::remote
