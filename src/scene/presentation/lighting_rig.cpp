#include "scene/presentation/lighting_rig.h"

#include <algorithm>
#include <numbers>

namespace trivox {
namespace {

constexpr int kExponentBias = 128;

}  // namespace

std::uint32_t Panorama::texelOf(const Colour& radiance) {
    int exponent = 0;
    const double mantissa = std::frexp(std::max({radiance.r, radiance.g, radiance.b}), &exponent);
    if (mantissa == 0 || exponent <= -kExponentBias) return 0;
    const glm::uvec3 bytes(radiance * std::ldexp(256.0, -exponent));
    return bytes.r | bytes.g << 8 | bytes.b << 16 | static_cast<std::uint32_t>(exponent + kExponentBias) << 24;
}

Colour Panorama::radianceOf(std::uint32_t texel) {
    if (texel >> 24 == 0) return Colour(0);
    return (Colour(texel & 255, texel >> 8 & 255, texel >> 16 & 255) + 0.5) *
           std::ldexp(1.0 / 256, static_cast<int>(texel >> 24) - kExponentBias);
}

Colour Panorama::radianceFrom(const Vec3& direction) const {
    const Vec2 shares(0.5 + std::atan2(direction.x, -direction.z) / (2 * std::numbers::pi),
                      std::acos(std::clamp(direction.y, -1.0, 1.0)) / std::numbers::pi);
    const glm::ivec2 texel(glm::min(shares * kSize.vec(), kSize.vec() - 1.0));
    return radianceOf(texels[texel.y * kSize.width + texel.x]);
}

}  // namespace trivox
