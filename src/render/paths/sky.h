#pragma once

#include <glm/vec4.hpp>

#include "scene/presentation/lighting_rig.h"

namespace trivox {

inline constexpr glm::vec3 kLuminance{0.2126F, 0.7152F, 0.0722F};

/// The light from all round, scaled to a mean luminance of 1. In its directions, x is right, y up and z towards the
/// viewer. They are mapped to an octahedron, which is unfolded into the square from -1 to 1.
struct Sky {
    static constexpr int kSide = 128;
    static constexpr int kPicks = 32768;

    explicit Sky(EnvironmentPreset environmentPreset);
    explicit Sky(const Panorama& panorama);

    /// Radiance; and the density of picks, per area of the square.
    std::vector<glm::vec4> texels;
    /// Indices of texels, each about as often as it gives light. Neighbours stay together, so that evenly spread
    /// numbers pick evenly spread directions. One spare entry follows.
    std::vector<std::uint16_t> picks;
};

}  // namespace trivox
