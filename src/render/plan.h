#pragma once

#include <glm/vec4.hpp>

#include "render/request.h"
#include "render/skip_map.h"

namespace trivox {

// A plan is a request worked out into the numbers that a kernel needs. Both back ends draw from the same plan, in
// the voxel coordinates of the volume's grid and in its stored numbers.

/// `stored * scale + offset`
struct LinearMap {
    float scale = 1;
    float offset = 0;
};

struct SlicePlan {
    explicit SlicePlan(const SliceRequest& request);

    Vec3 firstSample;  ///< Of the top left pixel.
    Vec3 perColumn;
    Vec3 perRow;
    Vec3 perSample;  ///< Through the slab.
    int sampleCount = 1;
    SlabMode slabMode;
    bool isNearest;
    /// With a curve, this leads to a place on it, from 0 to 1, and `greyFromCurve` from its output to the grey.
    LinearMap greyFromStored;
    std::shared_ptr<const GreyCurve> curve;
    LinearMap greyFromCurve;
};

/// Keeps the points `p`, in millimetres from the eye, with `dot(xyz, p) + w >= 0`.
using HalfSpace = glm::vec4;

struct RayPlan {
    /// A ray ends when it lets less than this through.
    static constexpr float kLeastTransmittance = 0.01F;
    /// Below this, the rest of a ray gives so little of the pixel that longer steps do.
    static constexpr float kTailTransmittance = 0.15F;
    static constexpr float kTailStepFactor = 2;
    /// A sample is prominent when its extinction, times the transmittance in front of it, reaches this: it then gives
    /// about a seventh of the pixel per millimetre. Prominent samples are lit by central differences. The others make
    /// do with the gradient of their own trilinear cell, which is cheap, and whose facets vanish in the blend.
    static constexpr float kProminentExtinctionPerMm = 0.22F;
    /// Gradients below this, in table entries per millimetre, have no direction worth lighting.
    static constexpr float kFlatGradient = 1e-3F;

    VolumePtr volume;  ///< On a regular grid.
    PixelSize size;
    RenderMode mode = RenderMode::Dvr;

    glm::vec3 eyeVoxel{};
    glm::mat3 voxelsFromMm{};
    glm::vec3 forward{};
    /// What a pixel adds to the ray's direction, or under an orthographic camera to its origin.
    glm::vec3 perColumn{}, perRow{};
    bool isOrthographic = false;

    std::vector<HalfSpace> box;  ///< The six faces of the volume.
    std::vector<HalfSpace> clip;
    std::vector<HalfSpace> hole;  ///< None, or the two whose overlap is cut out.
    std::vector<HalfSpace> slicePlanes;
    LinearMap planeGreyFromStored;
    bool arePlanesNearest = false;

    float stepMm = 1;
    bool isJittered = false;
    glm::vec3 background{};

    std::shared_ptr<const TransferTable> table;
    LinearMap entryFromStored;  ///< Truncating the result gives the nearest entry.
    Lighting lighting;
    glm::vec3 reflectance{};  ///< Ambient, diffuse and specular.
    float opacityUnitsPerMm = 1;
    float dimmestHighlight = 0;  ///< The cosine below which no highlight shows.
    /// Turns differences between voxels into a gradient in patient space.
    glm::mat3 patientFromVoxelGradient{};

    LinearMap greyFromStored;  ///< Of the projection window, never inverted.
    bool isProjectionInverted = false;
    LinearMap levelFromStored;

    /// Null unless the mode skips by it.
    std::shared_ptr<const std::vector<std::uint8_t>> clearances;
    std::shared_ptr<const std::vector<std::uint32_t>> peaks;
    Index3 cellCount{1};
    float leastCellMm = 0;     ///< A move this long, in any direction, crosses one cell at most.
    glm::vec2 depthRangeMm{};  ///< Holds the whole volume.
};

/// Makes ray plans, and keeps the tables and maps that the next one is likely to need.
class RayPlanner {
public:
    RayPlan plan(const VolumeRequest& request);

private:
    void planCompositing(const VolumeRequest& request, RayPlan& plan);
    void planProjection(const VolumeRequest& request, RayPlan& plan);

    std::weak_ptr<const Volume> volume_;
    TransferFunction function_;
    std::shared_ptr<const TransferTable> table_;
    std::shared_ptr<const TransferTable> mappedTable_;
    VisibleLevels mappedLevels_;
    std::shared_ptr<const std::vector<std::uint8_t>> clearances_;
    std::shared_ptr<const std::vector<std::uint32_t>> peaks_;
};

}  // namespace trivox
