#include "render/matcaps.h"

#include <glm/vec4.hpp>

#include "transfer/transfer_function.h"

namespace trivox {
namespace {

/// The factor on the tissue's colour, and the white on top. The normal's z is towards the viewer.
glm::dvec4 shadeOf(Style style, const Vec3& normal) {
    const Vec3 key = glm::normalize(Vec3(-0.45, 0.6, 0.66));
    const double facing = glm::dot(normal, key);
    const double wrapped = 0.5 + 0.5 * facing;
    const double rim = 1 - normal.z;
    const Vec3 mirrored = 2 * normal.z * normal - Vec3(0, 0, 1);
    const auto glint = [&](const Vec3& from, double power) {
        return std::pow(std::max(glm::dot(mirrored, glm::normalize(from)), 0.0), power);
    };
    switch (style) {
        case Style::Clay:
            return {glm::mix(Colour(0.16, 0.12, 0.14), Colour(1.05, 1, 0.94), wrapped * wrapped) * (1 - 0.3 * rim), 0};
        case Style::Wet:
            return {glm::mix(Colour(0.3, 0.08, 0.08), Colour(1.05), std::pow(wrapped, 1.8)),
                    0.85 * glint(key, 30) + 0.3 * glint({0.7, -0.2, 0.6}, 40) + 0.2 * std::pow(rim, 4)};
        case Style::Metal: {
            const double sky = glm::smoothstep(-0.25, 0.05, mirrored.y);
            return {glm::mix(Colour(0.2, 0.18, 0.16) * (1.2 - mirrored.y),
                             Colour(1, 1.03, 1.1) * (1.05 - 0.55 * std::abs(mirrored.y)), sky),
                    0.7 * glint(key, 16)};
        }
        case Style::Pearl:
            return {(0.35 + 0.65 * wrapped) * (0.88 + 0.3 * std::sqrt(rim) * glm::cos(7 * rim + Vec3(0, 2.1, 4.2))),
                    0.3 * glint(key, 6) + 0.3 * std::pow(rim, 3)};
        default: {
            const double tones =
                0.45 + 0.3 * glm::smoothstep(0.1, 0.2, facing) + 0.28 * glm::smoothstep(0.6, 0.7, facing);
            return {Colour(tones * glm::smoothstep(0.22, 0.4, normal.z)), 0};
        }
    }
}

}  // namespace

const std::vector<std::uint32_t>& matcaps() {
    static const auto texels = [] {
        std::vector<std::uint32_t> all;
        for (std::size_t style = 1; style < kStyleNames.size(); ++style) {
            for (int index = 0; index < kMatcapSide * kMatcapSide; ++index) {
                const Vec2 p =
                    Vec2(glm::ivec2(index % kMatcapSide, index / kMatcapSide)) * (2.0 / (kMatcapSide - 1)) - 1.0;
                const Vec3 normal = glm::normalize(Vec3(p, std::sqrt(std::max(1 - glm::dot(p, p), 0.0))));
                const glm::dvec4 shade =
                    shadeOf(static_cast<Style>(style), normal) * glm::dvec4(Vec3(kMatcapUnit), 255);
                const glm::uvec4 bytes(glm::clamp(shade + 0.5, 0.0, 255.0));
                all.push_back(bytes.r | bytes.g << 8 | bytes.b << 16 | bytes.a << 24);
            }
        }
        return all;
    }();
    return texels;
}

}  // namespace trivox
