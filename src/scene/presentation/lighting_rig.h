#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>

#include "core/image.h"

namespace trivox {

/// It turns with the camera. At 0 and 0 it shines from the eye.
struct Light {
    static constexpr double kMostIntensity = 4;

    double azimuthDegrees = 0;    ///< To the right.
    double elevationDegrees = 0;  ///< Upwards.
    double intensity = 1;
    Colour colour{1};

    /// Towards the light: x is right, y up, and z towards the viewer.
    Vec3 direction() const {
        const Vec2 angles = glm::radians(Vec2(azimuthDegrees, elevationDegrees));
        return {std::sin(angles.x) * std::cos(angles.y), std::sin(angles.y), std::cos(angles.x) * std::cos(angles.y)};
    }
    bool operator==(const Light&) const = default;
};

inline constexpr std::size_t kMaxLights = 4;

/// The generated surroundings.
enum class EnvironmentPreset { Softbox, Theatre, Dusk, Even };
inline constexpr std::array<std::string_view, 4> kEnvironmentNames{"softbox", "theatre", "dusk", "even"};

/// How a cinematic picture is lit, and how its tissue scatters. Presets hold this.
struct LightingRig {
    static constexpr int kMostBounces = 32;

    std::vector<Light> lights{{-48, 38, 2, {1, 0.97, 0.93}}};  ///< At least one.
    double lightDegrees = 24;                                  ///< How wide each looks from the volume.
    EnvironmentPreset environmentPreset = EnvironmentPreset::Softbox;
    double skyIntensity = 0.3;  ///< The mean radiance of the surroundings.
    double skyTurnDegrees = 0;
    double surfaces = 0.5;  ///< At 0 all scattering is that of a haze, and at 1 the faintest edge is a surface.
    double anisotropy = 0;  ///< Of the haze: towards 1 it scatters forwards, and towards -1 back.
    int bounces = 5;

    bool operator==(const LightingRig&) const = default;
};

struct RigNumber {
    const char* key;  ///< In files; with hyphens, on the command line.
    double LightingRig::*member;
    double lowest, highest;
};

inline constexpr std::array<RigNumber, 5> kRigNumbers{{{"light_size", &LightingRig::lightDegrees, 1, 90},
                                                       {"environment_power", &LightingRig::skyIntensity, 0, 4},
                                                       {"environment_turn", &LightingRig::skyTurnDegrees, -180, 180},
                                                       {"surfaces", &LightingRig::surfaces, 0, 1},
                                                       {"anisotropy", &LightingRig::anisotropy, -0.9, 0.9}}};

/// The user's picture of the surroundings, by longitude and latitude. Its middle lies behind the volume.
struct Panorama {
    static constexpr PixelSize kSize{256, 128};

    /// Red, green and blue from the lowest byte on, and their shared exponent, as in Radiance's files.
    std::vector<std::uint32_t> texels;

    static std::uint32_t texelOf(const Colour& radiance);
    static Colour radianceOf(std::uint32_t texel);
    /// A unit direction, with axes as a light's.
    Colour radianceFrom(const Vec3& direction) const;
};

/// What belongs to a cinematic picture whatever its preset.
struct Cinematic {
    static constexpr int kMostSamples = 65536;

    int samples = 64;  ///< Paths per pixel.
    std::uint32_t seed = 0;
    bool isDenoised = true;
    double aperture = 0;                                 ///< From 0, with all in focus, to 1.
    std::optional<PatientPoint> focus = {};              ///< Otherwise what the camera looks at.
    std::shared_ptr<const Panorama> panorama = nullptr;  ///< In place of the studio.

    bool operator==(const Cinematic&) const = default;
};

}  // namespace trivox
