#pragma once

#include <array>
#include <glm/vec4.hpp>

#include "core/image.h"
#include "scene/model/screen.h"

namespace trivox {

/// Sums over a pixel's paths. All but the light are of the first place where a path scatters, and 0 if there is none.
struct FilmPixel {
    /// Of four numbers each, as a shader writes them.
    static constexpr std::size_t kQuarters = 4;

    glm::vec3 light{0};
    float lightSquares = 0;  ///< Of its luminance.
    glm::vec3 albedo{0};
    float hits = 0;
    glm::vec3 normal{0};  ///< As long as the scattering is that of a surface.
    float depth = 0;      ///< See PathPlan::middleMm.
    float albedoSquares = 0;
    float normalSquares = 0;
    float depthSquares = 0;
    float paths = 0;

    void addToQuarter(std::size_t quarter, const glm::vec4& added) {
        auto quarters = std::bit_cast<std::array<glm::vec4, kQuarters>>(*this);
        quarters[quarter] += added;
        *this = std::bit_cast<FilmPixel>(quarters);
    }
};

/// Where a cinematic picture gathers its light.
struct Film {
    explicit Film(PixelSize pixelSize) : size(pixelSize), pixels(pixelSize.area()) {}

    PixelSize size;
    std::vector<FilmPixel> pixels;
    /// Every pixel has this many paths, and after a pass that was given up some have more.
    int samples = 0;
};

/// Linear light, premultiplied by the share of the pixel that the volume covers; and that share.
using HdrBuffer = std::vector<glm::vec4>;

}  // namespace trivox
