#include "render/paths/denoise.h"

#include <array>

#include "core/job.h"
#include "render/paths/sky.h"

namespace trivox {
namespace {

using Channel = std::vector<float>;

/// Means, and the variance of their luminance or length.
template <std::size_t kChannels>
struct Estimate {
    explicit Estimate(std::size_t pixels) : variance(pixels) { channels.fill(variance); }

    void set(std::size_t index, const auto& means, float meanVariance) {
        for (std::size_t channel = 0; channel < kChannels; ++channel) channels[channel][index] = means[channel];
        variance[index] = meanVariance;
    }

    std::array<Channel, kChannels> channels;
    Channel variance;
};

/// How far two pixels may differ in something, squared: by `perVariance` times the sum of their variances, and
/// `always`.
struct Tolerance {
    float perVariance;
    float always;
};

/// A stretch of a row, and as many pixels some way off.
struct Pairs {
    std::size_t own;
    std::size_t other;
    int count;
};

template <std::size_t kCompared, std::size_t kChannels>
void addDistances(const Estimate<kChannels>& estimate, Tolerance tolerance, Pairs pairs, float* __restrict distances) {
    for (int x = 0; x < pairs.count; ++x) {
        float squared = 0;
        for (std::size_t channel = 0; channel < kCompared; ++channel) {
            const float difference =
                estimate.channels[channel][pairs.own + x] - estimate.channels[channel][pairs.other + x];
            squared += difference * difference;
        }
        distances[x] += squared / (tolerance.always + tolerance.perVariance * (estimate.variance[pairs.own + x] +
                                                                               estimate.variance[pairs.other + x]));
    }
}

/// Per row, the columns that the volume shows in, with a margin.
using Extents = std::vector<glm::ivec2>;

Extents extentsOf(const Film& film) {
    constexpr int kMargin = 8;
    const PixelSize size = film.size;
    Extents extents(size.height, {size.width, 0});
    parallelFor(size.height, [&](int y) {
        for (int x = 0; x < size.width; ++x) {
            if (film.pixels[static_cast<std::size_t>(y) * size.width + x].hits > 0)
                extents[y] = {std::min(extents[y][0], std::max(x - kMargin, 0)), std::min(x + 1 + kMargin, size.width)};
        }
    });
    return extents;
}

/// One pass of a 3 × 3 filter whose taps are `step` pixels apart. `addAll(pairs, distances)` says how unlike they are.
template <std::size_t kChannels>
void blend(const Estimate<kChannels>& from, PixelSize size, const Extents& extents, int step, const auto& addAll,
           Estimate<kChannels>& into) {
    parallelFor(size.height, [&](int y) {
        const auto [first, end] = std::pair(extents[y][0], extents[y][1]);
        if (first >= end) return;
        const std::size_t row = static_cast<std::size_t>(y) * size.width;
        Channel totals(size.width, 1);
        Channel weights(size.width);
        for (std::size_t channel = 0; channel < kChannels; ++channel)
            std::copy_n(&from.channels[channel][row + first], end - first, &into.channels[channel][row + first]);
        std::copy_n(&from.variance[row + first], end - first, &into.variance[row + first]);
        for (int tap = 0; tap < 9; ++tap) {
            const glm::ivec2 aside = glm::ivec2(tap % 3 - 1, tap / 3 - 1) * step;
            const int left = std::max(first, -aside.x);
            const Pairs pairs{row + left, row + left + (aside.y * size.width + aside.x),
                              std::min(end, size.width - aside.x) - left};
            if (tap == 4 || y + aside.y < 0 || y + aside.y >= size.height || pairs.count <= 0) continue;
            float* __restrict weight = weights.data();
            std::fill_n(weight, pairs.count, 0.0F);
            addAll(pairs, weight);
            const float most = tap % 2 == 0 ? 0.5F : 0.7F;
            for (int x = 0; x < pairs.count; ++x) {
                // Close to exp(-distance).
                const float root = 1 + weight[x] * (0.5F + 0.125F * weight[x]);
                weight[x] = most / (root * root);
                totals[left + x] += weight[x];
                into.variance[pairs.own + x] += weight[x] * weight[x] * from.variance[pairs.other + x];
            }
            for (std::size_t channel = 0; channel < kChannels; ++channel) {
                for (int x = 0; x < pairs.count; ++x)
                    into.channels[channel][pairs.own + x] += weight[x] * from.channels[channel][pairs.other + x];
            }
        }
        for (Channel& channel : into.channels) {
            for (int x = first; x < end; ++x) channel[row + x] /= totals[x];
        }
        for (int x = first; x < end; ++x) into.variance[row + x] /= totals[x] * totals[x];
    });
}

/// A few paths tell their own variance badly, and may all have been dark.
void spread(Channel& variance, PixelSize size) {
    const Channel before = variance;
    parallelFor(size.height, [&](int y) {
        const auto rowAt = [&](int at) {
            return &before[static_cast<std::size_t>(std::clamp(at, 0, size.height - 1)) * size.width];
        };
        const std::array rows{rowAt(y - 1), rowAt(y), rowAt(y + 1)};
        const auto column = [&](int x) { return rows[0][x] + 2 * rows[1][x] + rows[2][x]; };
        float* into = &variance[static_cast<std::size_t>(y) * size.width];
        for (int x = 1; x < size.width - 1; ++x) into[x] = (column(x - 1) + 2 * column(x) + column(x + 1)) / 16;
    });
}

/// Of a mean. One path alone is taken to be as uncertain as it is large.
float varianceOf(float squaredMean, float squares, float paths) {
    return std::max(squares / paths - squaredMean * (1 - 1 / (paths * paths)), 0.0F) / paths;
}

float squared(float value) {
    return value * value;
}

float squaredLuminanceOf(const glm::vec3& colour) {
    return squared(glm::dot(colour, kLuminance));
}

// The tolerances gave the least error on bone, muscle and glassy skin, at 3 and at 40 samples.
class Denoiser {
public:
    explicit Denoiser(const Film& film)
        : film_(film),
          size_(film.size),
          extents_(extentsOf(film)),
          albedo_(size_.area()),
          normal_(size_.area()),
          depth_(size_.area()),
          light_(size_.area()),
          spare_(size_.area()) {}

    /// The light is divided by the albedo before it is smoothed, so that colours keep their detail.
    HdrBuffer run() {
        forEachHit([this](std::size_t index, const FilmPixel& pixel) { estimateGuides(index, pixel); });
        for (Channel* variance : {&albedo_.variance, &normal_.variance, &depth_.variance}) spread(*variance, size_);
        smoothAlbedo();
        forEachHit([this](std::size_t index, const FilmPixel& pixel) { estimateLight(index, pixel); });
        spread(light_.variance, size_);
        smoothLight();
        HdrBuffer hdrBuffer(size_.area());
        forEachPixel([&](std::size_t index) {
            const auto& light = light_.channels;
            hdrBuffer[index] = {reflectanceAt(index) * glm::vec3(light[1][index], light[2][index], light[3][index]),
                                albedo_.channels[3][index]};
            const FilmPixel& own = film_.pixels[index];
            hdrBuffer[index] = glm::mix(hdrBuffer[index], glm::vec4(own.light, own.hits) / std::max(own.paths, 1.0F),
                                        own.paths / (own.paths + kSamplesForHalfDetail));
        });
        return hdrBuffer;
    }

private:
    /// Smoothing takes fine texture for noise. So a pixel gets its own light back, the more the less noisy that is.
    static constexpr float kSamplesForHalfDetail = 64;
    static constexpr Tolerance kNormalTolerance{6, 0.025F};

    void forEachPixel(const auto& visit) const {
        parallelFor(size_.height, [&](int y) {
            for (int x = extents_[y][0]; x < extents_[y][1]; ++x) visit(static_cast<std::size_t>(y) * size_.width + x);
        });
    }

    void forEachHit(const auto& visit) const {
        forEachPixel([&](std::size_t index) {
            if (film_.pixels[index].hits > 0) visit(index, film_.pixels[index]);
        });
    }

    void estimateGuides(std::size_t index, const FilmPixel& pixel) {
        const glm::vec4 albedo = glm::vec4(pixel.albedo, pixel.hits) / pixel.paths;
        albedo_.set(index, albedo,
                    3 * varianceOf(squaredLuminanceOf(albedo), pixel.albedoSquares, pixel.paths) +
                        varianceOf(squared(albedo.a), pixel.hits, pixel.paths));
        const glm::vec3 normal = pixel.normal / pixel.hits;
        normal_.set(index, normal, varianceOf(glm::dot(normal, normal), pixel.normalSquares, pixel.hits));
        constexpr float kLoneDepthVariance = 4;
        const float depth = pixel.depth / pixel.hits;
        depth_.set(index, std::array{depth},
                   pixel.hits < 2 ? kLoneDepthVariance
                                  : std::max(pixel.depthSquares / pixel.hits - squared(depth), 0.0F) / pixel.hits);
    }

    /// Black tissue still has highlights.
    glm::vec3 reflectanceAt(std::size_t index) const {
        const auto& albedo = albedo_.channels;
        return glm::vec3(albedo[0][index], albedo[1][index], albedo[2][index]) + 0.02F * albedo[3][index];
    }

    void estimateLight(std::size_t index, const FilmPixel& pixel) {
        const glm::vec3 mean = pixel.light / pixel.paths;
        const glm::vec3 reflectance = reflectanceAt(index);
        const float albedo = glm::dot(reflectance, kLuminance);
        light_.set(index, glm::vec4(glm::dot(mean, kLuminance) / albedo, mean / reflectance),
                   varianceOf(squaredLuminanceOf(mean), pixel.lightSquares, pixel.paths) / squared(albedo));
    }

    /// Wider while there are about `fewSamples` or fewer.
    Tolerance noiseTolerance(float fewSamples) const {
        return {4 * (1 + fewSamples / static_cast<float>(film_.samples)), 1e-7F};
    }

    /// In translucent tissue, what the paths meet first is noisy too.
    void smoothAlbedo() {
        for (const int step : {1, 2, 4}) {
            blend(
                albedo_, size_, extents_, step,
                [&](Pairs pairs, float* distances) {
                    addDistances<4>(albedo_, noiseTolerance(7), pairs, distances);
                    addDistances<3>(normal_, kNormalTolerance, pairs, distances);
                },
                spare_);
            std::swap(albedo_, spare_);
        }
    }

    void smoothLight() {
        for (const int step : {1, 2, 4, 8}) {
            blend(
                light_, size_, extents_, step,
                [&](Pairs pairs, float* distances) {
                    addDistances<1>(light_, noiseTolerance(3), pairs, distances);
                    addDistances<4>(albedo_, {30, 0.004F}, pairs, distances);
                    addDistances<3>(normal_, kNormalTolerance, pairs, distances);
                    addDistances<1>(depth_, {40, squared(10 * static_cast<float>(step))}, pairs, distances);
                },
                spare_);
            std::swap(light_, spare_);
        }
    }

    const Film& film_;
    PixelSize size_;
    Extents extents_;
    Estimate<4> albedo_;  ///< Premultiplied, and the coverage.
    Estimate<3> normal_;
    Estimate<1> depth_;
    Estimate<4> light_;  ///< The luminance, and the colour.
    Estimate<4> spare_;
};

}  // namespace

HdrBuffer denoised(const Film& film) {
    return Denoiser(film).run();
}

}  // namespace trivox
