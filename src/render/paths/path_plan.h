#pragma once

#include "render/paths/sky.h"
#include "render/plan/plan.h"

namespace trivox {

/// A disc that shines to one side, and casts no shadow itself. Places are in millimetres from the eye.
struct Lamp {
    glm::vec3 centre;
    glm::vec3 normal;
    glm::vec3 across, up;  ///< Two radii, at right angles.
    glm::vec3 radiance;

    float squaredRadius() const { return glm::dot(across, across); }
};

/// What both back ends trace paths by. As in the transfer table, extinctions and optical depths are powers of 2.
struct PathPlan {
    /// Firefly clamping: the most luminance that one sample adds, or it would stay as a speck.
    static constexpr float kBrightest = 12;
    /// A shadow ray that lets less than this through plays Russian roulette.
    static constexpr float kShadowRoulette = 0.15F;
    /// From the second bounce on, a path survives with this chance times its throughput. What it finds there is faint
    /// and smooth, and takes long to find.
    static constexpr float kSurvival = 0.5F;
    static constexpr float kLeastRoughness = 0.12F;
    /// After the first bounce. Glints of glints would never converge.
    static constexpr float kLeastLaterRoughness = 0.5F;
    /// A path goes on from this far above a surface, clear of the shell that it sank into.
    static constexpr float kLiftVoxels = 1;
    /// Tissue this near to a cut is lit as its face, if a voxel has kLeastFaceDepth where the ray came in.
    static constexpr float kFaceVoxels = 3;
    static constexpr float kLeastFaceDepth = 0.2F;
    /// A cut lays tissue bare that is brighter than any surface, and that nothing shades. Its albedo `a` becomes
    /// `a / (1 + kCutDimming * a)` in its brightest channel, which keeps its hue and its texture out of the white.
    static constexpr float kCutDimming = 1.8F;
    /// Likewise, the border of a mask or a segment that a path has crossed within so many of its voxels.
    static constexpr float kBorderVoxels = 2;
    /// A ray goes this far past a boundary, so that rounding cannot hold it there.
    static constexpr float kOvershootVoxels = 0.005F;
    /// The radiance of white at full emission.
    static constexpr float kFullEmission = 4;

    /// The sets of draws.h that a path uses: two for the camera's ray, and two per bounce.
    static constexpr int setsFor(int bounces) { return 2 + 2 * bounces; }

    RayPlan rays;
    std::shared_ptr<const std::vector<std::uint16_t>> majorants;  ///< See majorants.h.

    float voxelMm = 1;              ///< The mean edge.
    float mostExtinctionPerMm = 1;  ///< Denser tissue would look the same, and take longer.
    /// Times a gradient's length, this is 1 where all scattering is that of a surface.
    float surfacePerGradient = 0;
    float anisotropy = 0;
    int bounces = 1;
    std::vector<HalfSpace> bounds;  ///< The box and the clipping.
    /// The hole's two, for voxel coordinates.
    std::vector<HalfSpace> voxelHole;

    std::vector<Lamp> lamps;
    std::shared_ptr<const Sky> sky;
    glm::mat3 skyFromPatient{1};
    float skyIntensity = 0;

    float lensRadiusMm = 0;
    float focusMm = 1;   ///< Along the line of sight.
    float middleMm = 0;  ///< The film counts depths from here, in voxels.
    std::uint32_t seed = 0;
};

}  // namespace trivox
