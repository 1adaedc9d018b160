#include "render/passes/occlusion.h"

#include <algorithm>
#include <numbers>

namespace trivox {
namespace {

constexpr int kPairs = 6;
/// Each pixel in a square of this side has its own directions, and a blur over such a square joins them.
constexpr int kSide = 4;

using Pattern = std::array<glm::vec2, kPairs>;

/// A spiral over the unit disc, denser near the middle, dealt out to the pixels of a square.
std::array<Pattern, kSide * kSide> patterns() {
    constexpr int kPixels = kSide * kSide;
    std::array<Pattern, kPixels> all{};
    for (int n = 0; n < kPairs * kPixels; ++n) {
        const double angle = n * std::numbers::pi * (3 - std::sqrt(5.0));
        const double radius = 0.06 + 0.94 * std::pow((n + 0.5) / (kPairs * kPixels), 1.3);
        all[n * 7 % kPixels][n / kPixels] = radius * Vec2(std::cos(angle), std::sin(angle));
    }
    return all;
}

class Occluder {
public:
    Occluder(const VolumeRequest& request, const Frame& frame)
        : frame_(frame),
          region_(request.wantedPixels()),
          isOrthographic_(request.camera.isOrthographic),
          perPixel_(static_cast<float>(request.perPixel())),
          reachMm_(static_cast<float>(0.1 * request.volume->geometry().grid().radiusMm())),
          mostPixels_(0.12F * static_cast<float>(request.size.height)) {}

    /// Depth, or kNoDepthMm where there is nothing or the picture ends.
    float depthAt(const glm::ivec2& p) const {
        if (p.x < region_.first.x || p.y < region_.first.y || p.x >= region_.end.x || p.y >= region_.end.y)
            return kNoDepthMm;
        return frame_.depthMm[frame_.image.indexOf(p.x, p.y)];
    }
    float opacityAt(const glm::ivec2& p) const {
        return static_cast<float>(frame_.image.pixels[frame_.image.indexOf(p.x, p.y)] >> 24) / 255;
    }
    float pixelMmAt(float depthMm) const { return isOrthographic_ ? perPixel_ : perPixel_ * depthMm; }
    float reachMmAt(float depthMm) const { return std::min(reachMm_, mostPixels_ * pixelMmAt(depthMm)); }

    /// Looks both ways along each direction. On a plane, however tilted, one side rises as much as the other falls;
    /// so no normal is needed, which noisy depths would not give.
    float occlusionAt(const glm::ivec2& pixel, const Pattern& pattern) const {
        const float depthMm = depthAt(pixel);
        const float pixelMm = pixelMmAt(depthMm);
        const float reachMm = reachMmAt(depthMm);
        float sum = 0;
        for (const glm::vec2& direction : pattern) {
            const glm::ivec2 offset(direction * (reachMm / pixelMm));
            // The floor keeps the steps between neighbouring depths from counting.
            const float asideMm = std::max(glm::length(glm::vec2(offset)) * pixelMm, 0.1F * reachMm);
            float sines = 0;
            for (const glm::ivec2& other : {pixel + offset, pixel - offset}) {
                const float otherMm = depthAt(other);
                const float riseMm = std::max(depthMm - otherMm, -10 * reachMm);
                const float sine = riseMm / std::sqrt(riseMm * riseMm + asideMm * asideMm);
                // What is far in front casts no shadow, and what is faint casts little.
                sines += sine <= 0 ? sine : sine * opacityAt(other) * std::max(1 - riseMm / (6 * reachMm), 0.0F);
            }
            sum += std::max(sines - 0.1F, 0.0F);
        }
        return sum / kPairs;
    }

private:
    const Frame& frame_;
    PixelRect region_;
    bool isOrthographic_;
    float perPixel_;
    float reachMm_;
    float mostPixels_;
};

}  // namespace

void addOcclusion(const VolumeRequest& request, Frame& frame) {
    const auto strength = static_cast<float>(request.presentation.lighting.occlusion);
    if (strength == 0 || request.presentation.info().isProjection()) return;
    static const auto kPatterns = patterns();
    const Occluder occluder(request, frame);
    const PixelRect region = request.wantedPixels();
    const auto forEachHit = [&](const auto& visit) {
        parallelFor(region.end.y - region.first.y, [&](int row) {
            for (glm::ivec2 pixel(region.first.x, region.first.y + row); pixel.x < region.end.x; ++pixel.x) {
                if (occluder.depthAt(pixel) < kNoDepthMm) visit(pixel, frame.image.indexOf(pixel.x, pixel.y));
            }
        });
    };
    std::vector<float> occlusions(frame.depthMm.size());
    forEachHit([&](const glm::ivec2& pixel, std::size_t index) {
        occlusions[index] = occluder.occlusionAt(pixel, kPatterns[pixel.y % kSide * kSide + pixel.x % kSide]);
    });
    forEachHit([&](const glm::ivec2& pixel, std::size_t index) {
        const float depthMm = frame.depthMm[index];
        const float toleranceMm = 0.25F * occluder.reachMmAt(depthMm);
        float sum = 0;
        float count = 0;
        for (int n = 0; n < kSide * kSide; ++n) {
            const glm::ivec2 other = pixel + glm::ivec2(n % kSide, n / kSide) - kSide / 2;
            if (std::abs(occluder.depthAt(other) - depthMm) > toleranceMm) continue;
            sum += occlusions[frame.image.indexOf(other.x, other.y)];
            ++count;
        }
        const double light = std::exp(-3.5F * strength * occluder.opacityAt(pixel) * sum / count);
        std::uint32_t& colour = frame.image.pixels[index];
        colour = (colour & 0xFF000000) | pixelOf(colourOfPixel(colour) * light);
    });
}

}  // namespace trivox
