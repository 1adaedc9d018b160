#include "render/paths/sky.h"

#include <functional>
#include <numbers>

namespace trivox {
namespace {

/// A soft round patch of light.
Colour glow(const Vec3& direction, const Light& light, double radiusDegrees) {
    const double degrees = glm::degrees(std::acos(std::clamp(glm::dot(direction, light.direction()), -1.0, 1.0)));
    return light.colour * light.intensity * glm::smoothstep(1.15, 0.85, degrees / radiusDegrees);
}

Colour radianceOf(EnvironmentPreset environmentPreset, const Vec3& direction) {
    const auto dome = [&](const Colour& floor, const Colour& ceiling) {
        return glm::mix(floor, ceiling, glm::smoothstep(-0.6, 0.8, direction.y));
    };
    switch (environmentPreset) {
        case EnvironmentPreset::Softbox:
            return dome({0.3, 0.28, 0.26}, {0.75, 0.78, 0.82}) + glow(direction, {55, 10, 3.5, {0.85, 0.92, 1}}, 28) +
                   glow(direction, {0, 75, 3}, 30) + glow(direction, {-135, 15, 5}, 18);
        case EnvironmentPreset::Theatre: {
            Colour radiance = dome({0.2, 0.26, 0.27}, {0.45, 0.52, 0.55});
            for (int lamp = 0; lamp < 7; ++lamp) {
                const double angle = 2 * std::numbers::pi * lamp / 7;
                radiance += glow(direction, {26 * std::sin(angle), 28 + 22 * std::cos(angle), 30, {1, 0.98, 0.94}}, 7);
            }
            return radiance;
        }
        case EnvironmentPreset::Dusk:
            return dome({0.25, 0.18, 0.15}, {0.35, 0.5, 0.9}) + glow(direction, {-70, 5, 6, {1, 0.6, 0.3}}, 30) +
                   glow(direction, {115, 20, 8, {0.45, 0.7, 1}}, 25);
        default:
            return Colour(1);
    }
}

/// From a place in the square, in texels.
Vec3 onOctahedron(const Vec2& texel) {
    const Vec2 place = texel * (2.0 / Sky::kSide) - 1.0;
    const double z = 1 - std::abs(place.x) - std::abs(place.y);
    return {place + glm::sign(place) * std::min(z, 0.0), z};
}

/// In Z order.
int texelAtTurn(int turn) {
    glm::ivec2 texel(0);
    for (int bit = 0; turn != 0; ++bit, turn >>= 2) texel |= glm::ivec2(turn & 1, turn >> 1 & 1) << bit;
    return texel.y * Sky::kSide + texel.x;
}

/// `split` is how often each texel is sampled along each side.
void fill(Sky& sky, int split, const std::function<Colour(const Vec3&)>& radianceFrom) {
    constexpr int kTexels = Sky::kSide * Sky::kSide;
    constexpr double kTexelArea = 4.0 / kTexels;
    sky.texels.resize(kTexels);
    std::vector<double> powers(kTexels);
    double total = 0;
    for (int index = 0; index < kTexels; ++index) {
        const Vec2 corner(index % Sky::kSide, index / Sky::kSide);
        Colour sum(0);
        for (int part = 0; part < split * split; ++part)
            sum += radianceFrom(
                glm::normalize(onOctahedron(corner + (Vec2(part % split, part / split) + 0.5) / (1.0 * split))));
        sky.texels[index] = {sum + 1e-20, 0};
        const double solidAngle = kTexelArea / std::pow(glm::length(onOctahedron(corner + 0.5)), 3);
        total += powers[index] = glm::dot(glm::vec3(sky.texels[index]), kLuminance) * solidAngle;
    }
    double before = 0;
    for (int turn = 0; turn < kTexels; ++turn) {
        const int index = texelAtTurn(turn);
        before += powers[index];
        const auto count = static_cast<std::size_t>(std::lround(before / total * Sky::kPicks)) - sky.picks.size();
        sky.picks.insert(sky.picks.end(), count, index);
        sky.texels[index] = {Vec3(sky.texels[index]) * (4 * std::numbers::pi / total),
                             static_cast<double>(count) / Sky::kPicks / kTexelArea};
    }
    sky.picks.push_back(0);
}

}  // namespace

Sky::Sky(EnvironmentPreset environmentPreset) {
    fill(*this, 1, [environmentPreset](const Vec3& direction) { return radianceOf(environmentPreset, direction); });
}

Sky::Sky(const Panorama& panorama) {
    fill(*this, 3, [&](const Vec3& direction) { return panorama.radianceFrom(direction); });
}

}  // namespace trivox
