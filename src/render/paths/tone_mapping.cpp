#include "render/paths/tone_mapping.h"

#include "core/job.h"
#include "render/blue_noise.h"

namespace trivox {

namespace {

/// A pixel's own paths fill a square, which leaves bright edges stepped. With a little of its neighbours, they spread
/// as a Gaussian of half a pixel does.
glm::vec4 reconstructedAt(const HdrBuffer& hdrBuffer, PixelSize size, int x, int y) {
    const auto blend = [](const auto& at, int middle, int count) {
        return (at(std::max(middle - 1, 0)) + at(middle) * 10.0F + at(std::min(middle + 1, count - 1))) * (1.0F / 12);
    };
    return blend(
        [&](int row) {
            return blend([&](int column) { return hdrBuffer[static_cast<std::size_t>(row) * size.width + column]; }, x,
                         size.width);
        },
        y, size.height);
}

}  // namespace

HdrBuffer resolved(const Film& film) {
    HdrBuffer hdrBuffer(film.pixels.size());
    std::ranges::transform(film.pixels, hdrBuffer.begin(), [](const FilmPixel& pixel) {
        return glm::vec4(pixel.light, pixel.hits) / std::max(pixel.paths, 1.0F);
    });
    return hdrBuffer;
}

double filmicOf(double light) {
    constexpr double kContrast = 1.5;
    constexpr double kHalfWhiteLight = 0.75;
    const double raised = std::pow(light / kHalfWhiteLight, kContrast);
    return std::pow(raised / (raised + 1), 1 / Tone::kDisplayGamma);
}

void toneMap(const HdrBuffer& hdrBuffer, const Tone& tone, Image& picture) {
    // By the root of the light, which spends entries where the eye sees steps.
    constexpr int kEntries = 8192;
    constexpr float kEntriesPerRoot = kEntries / 6.0F;
    std::vector<float> curve(kEntries);
    for (int entry = 0; entry < kEntries; ++entry)
        curve[entry] =
            static_cast<float>(std::pow(filmicOf(std::pow(entry / (1.0 * kEntriesPerRoot), 2)), 1 / tone.gamma));
    const glm::vec3 gain = tone.linearGain();
    const std::vector<float>& noise = blueNoise();
    parallelFor(picture.size.height, [&](int y) {
        for (int x = 0; x < picture.size.width; ++x) {
            const glm::vec4 seen = reconstructedAt(hdrBuffer, picture.size, x, y);
            if (!(seen.a > 0)) continue;
            const glm::vec3 places = glm::sqrt(glm::vec3(seen) * gain / seen.a) * kEntriesPerRoot + 0.5F;
            const auto shown = [&](float place) {
                return curve[place < kEntries ? static_cast<int>(place) : kEntries - 1];
            };
            // Against banding.
            const double dither = (noise[y % kBlueNoiseSide * kBlueNoiseSide + x % kBlueNoiseSide] - 0.5) / 255;
            std::uint32_t& pixel = picture.pixels[picture.indexOf(x, y)];
            pixel = pixelOf(
                glm::mix(colourOfPixel(pixel), Colour(shown(places.r), shown(places.g), shown(places.b)), seen.a) +
                dither);
        }
    });
}

}  // namespace trivox
