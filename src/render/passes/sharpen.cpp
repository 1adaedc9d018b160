#include "render/passes/sharpen.h"

#include <algorithm>
#include <cmath>

#include "core/job.h"

namespace trivox {

void sharpen(const SliceRequest& request, Image& image) {
    const double imagePixel = request.volume->geometry().grid().smallestSpacingMm() / request.frame.pixelMm;
    const auto reach = static_cast<int>(std::clamp(std::round(imagePixel), 1.0, 64.0));
    const Image plain = image;
    const PixelSize size = image.size;
    parallelFor(size.height, [&](int y) {
        const std::uint32_t* row = &plain.pixels[plain.indexOf(0, y)];
        const std::uint32_t* above = &plain.pixels[plain.indexOf(0, std::max(y - reach, 0))];
        const std::uint32_t* below = &plain.pixels[plain.indexOf(0, std::min(y + reach, size.height - 1))];
        for (int x = 0; x < size.width; ++x) {
            const std::array around{above[x], below[x], row[std::max(x - reach, 0)],
                                    row[std::min(x + reach, size.width - 1)]};
            std::uint32_t sharp = row[x] & 0xFF000000;
            for (const int shift : {0, 8, 16}) {
                const auto own = static_cast<int>(row[x] >> shift & 255);
                int excess = 4 * own;
                for (const std::uint32_t other : around) excess -= static_cast<int>(other >> shift & 255);
                sharp |= static_cast<std::uint32_t>(std::clamp(own + excess / 2, 0, 255)) << shift;
            }
            image.pixels[image.indexOf(x, y)] = sharp;
        }
    });
}

}  // namespace trivox
