#pragma once

#include <glm/vec4.hpp>
#include <limits>

#include "render/plan/label_field.h"
#include "render/plan/look_tables.h"
#include "render/plan/skip_map.h"
#include "render/renderer.h"

namespace trivox {

// A plan is a request worked out into the numbers that a kernel needs. Both back ends draw from the same plan, in
// the voxel coordinates of the volume's grid and in its stored numbers.

/// `stored * scale + offset`
struct LinearMap {
    float scale = 1;
    float offset = 0;

    float outputOf(float input) const { return input * scale + offset; }
    float inputOf(float output) const { return (output - offset) / scale; }
};

LinearMap greyMapOf(const Window& window, bool isInverted, const Rescale& rescale);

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
    /// Numbers past these look like them.
    float storedAtLowEnd = 0;
    float storedAtHighEnd = 0;
};

/// Keeps the points `p`, in millimetres from the eye, with `dot(xyz, p) + w >= 0`.
using HalfSpace = glm::vec4;

/// The mode whose class and GLSL file a ray is marched with. Several modes may share one's.
using Kernel = RenderMode;

struct PlannedLight {
    glm::vec3 direction;  ///< As Light has it.
    glm::vec3 colour;     ///< Times the intensity.
};

struct PlannedSurface {
    float stored;
    float opacity;
    glm::vec3 colour;
    int style;
};

/// `across` and `up` lead from a stored number and from a gradient to shares of the region's size, from its middle.
struct PlannedRegion {
    LinearMap across;
    LinearMap up;
    float narrowingPerGradient;  ///< 0 for a box.
    float opacity;
    glm::vec3 colour;
    int style;
};

/// From the voxel coordinates of the plan's volume to those of another grid.
struct VoxelMap {
    glm::mat3 linear{1};
    glm::vec3 offset{0};

    glm::vec3 operator()(const glm::vec3& voxel) const { return linear * voxel + offset; }
    bool operator==(const VoxelMap&) const = default;
};

struct PlannedField {
    std::shared_ptr<const LabelField> field;  ///< May be null.
    VoxelMap map;
    glm::mat3 patientFromGradient{1};
    float mostVoxelsPerMm = 1;

    explicit operator bool() const { return field != nullptr; }
    const LabelField* operator->() const { return field.get(); }
};

struct PlannedFusion {
    VolumePtr volume;
    VoxelMap map;
    PlannedField mask;
    int look = 0;
};

/// Segments and fused volumes are the volume's guests. A segment's look takes the place of the volume's own, and a
/// fused volume adds to either.
struct RayPlan {
    /// A ray ends when it lets less than this through.
    static constexpr float kLeastTransmittance = 0.01F;
    /// On the CPU, plain compositing takes several steps as one where together they give less of a pixel than this.
    static constexpr float kFaintWeight = 0.035F;
    static constexpr int kMostStride = 4;  ///< How many faint steps may be taken as one.
    /// A sample is prominent when its extinction, times the transmittance in front of it, reaches this: it then gives
    /// about a seventh of the pixel per millimetre. Prominent samples are lit by central differences. The others make
    /// do with the gradient of their own trilinear cell, which is cheap, and whose facets vanish in the blend.
    static constexpr float kProminentExtinctionPerMm = 0.22F;
    /// Tissue is dense enough to have a cut face from here on: 7% opaque per unit.
    static constexpr float kLeastFaceExtinction = 0.1F;
    /// Gradients below this, in table entries per millimetre, have no direction worth lighting.
    static constexpr float kFlatGradient = 1e-3F;

    /// An opacity that floats cannot tell from 1 after a round trip through extinction.
    static constexpr float kOpaque = 0.99999F;
    /// A fall of less than this share of the window is rounding, and does not end a vessel.
    static constexpr float kLeastDipGrey = 1e-3F;
    /// Halvings of a step in the search for an isosurface.
    static constexpr int kBisections = 3;
    /// Silhouettes are darkest below the first of these cosines, and end at the second.
    static constexpr glm::vec2 kSilhouetteFacing{0.15F, 0.55F};
    static constexpr glm::vec3 kConvexColour{1, 0.25F, 0.1F};
    static constexpr glm::vec3 kFlatColour{0.85F, 0.85F, 0.82F};
    static constexpr glm::vec3 kConcaveColour{0.1F, 0.4F, 1};

    VolumePtr volume;          ///< On a regular grid, and filtered if so asked.
    VolumePtr gradientVolume;  ///< The same, or a smoother one.
    PixelSize size;
    PixelRect region;
    glm::vec2 middle{};  ///< The pixel whose ray is `forward`.
    /// The CPU may leave out rays between two that are no more than so many pixels apart.
    float widestRayGap = 1;
    float widestGlowRayGap = 1;  ///< The same where they see nothing but fused volumes.
    Kernel kernel = Kernel::Dvr;
    Sampling sampling;

    glm::vec3 eyeMm{};
    glm::vec3 eyeVoxel{};
    glm::mat3 voxelsFromMm{};
    glm::vec3 forward{}, right{}, up{};
    /// What a pixel adds to the ray's direction, or under an orthographic camera to its origin.
    glm::vec3 perColumn{}, perRow{};
    bool isOrthographic = false;
    bool isEyeInside = false;

    std::vector<HalfSpace> box;            ///< The six faces of the volume, or of a box that holds its guests too.
    std::array<glm::vec3, 2> boxVoxels{};  ///< Its lowest and highest corner.
    std::vector<HalfSpace> ownBox;
    std::array<glm::vec3, 2> ownBoxVoxels{};
    bool reachesOutside = false;   ///< Whether the two differ.
    std::vector<HalfSpace> faces;  ///< Of both boxes, and of the clipping.
    std::vector<HalfSpace> clip;
    std::vector<HalfSpace> hole;  ///< None, or the two whose overlap is cut out.
    std::vector<HalfSpace> slicePlanes;
    LinearMap planeGreyFromStored;
    bool arePlanesNearest = false;
    bool showsCutFaces = false;
    std::shared_ptr<const Frame> meshes;  ///< Null when there are none.

    PlannedField mask;
    float storedOfRemoved = 0;  ///< What is sampled within the mask, and outside the volume's own box.
    PlannedField labels;        ///< Each is the number of a look.
    std::vector<PlannedFusion> fused;
    std::shared_ptr<const LookTables> looks;  ///< Null without guests.

    float stepMm = 1;
    bool isJittered = false;
    glm::vec3 background{};
    bool isToned = false;
    glm::vec3 toneGain{1};
    float toneExponent = 1;

    std::shared_ptr<const TransferTable> table;
    LinearMap entryFromStored;     ///< Truncating the result gives the nearest entry.
    float storedBelowVisible = 0;  ///< The table is clear up to here.
    Lighting lighting;
    glm::vec3 reflectance{};      ///< Ambient, diffuse and specular.
    float opacityUnitsPerMm = 1;  ///< Times the density.
    float dimmestHighlight = 0;   ///< The cosine below which no highlight shows.
    /// Turns differences between voxels into a gradient in patient space.
    glm::mat3 patientFromVoxelGradient{};
    /// Upper triangular, and gives the same lengths with less work.
    glm::mat3 triangularFromVoxelGradient{};
    glm::mat3 voxelGradientFromPatient{};
    float valuesPerGradientUnit = 1;  ///< From its length to the volume's units per millimetre.

    bool showsTissue = true;                               ///< Otherwise the isosurfaces alone.
    std::shared_ptr<const TransferSums> sums;              ///< For pre-integration.
    std::shared_ptr<const GradientTable> gradientFactors;  ///< For gradient opacity.
    std::vector<PlannedRegion> regions;
    std::vector<PlannedSurface> surfaces;  ///< In rising order.
    std::vector<PlannedLight> lights;
    bool hasStyles = false;
    LinearMap cueFromDepth{0, 0};  ///< From 0 to 1 across the volume.
    float curvatureReachMm = 1;    ///< How far apart the samples for curvature are.
    /// Times their second differences and over the gradient, this is 1 on a ball that gets the full colour.
    float curvatureFromBend = 1;
    float midaBlend = 0;

    LinearMap greyFromStored;  ///< Of the projection window, never inverted.
    bool isProjectionInverted = false;
    glm::vec3 tint{1};
    float storedThreshold = 0;
    float attenuationPerMm = 0;  ///< Of the window's white in an X-ray, as a power of 2.
    LinearMap levelFromStored;   ///< To the levels of the cells; of negated numbers in MinIP.

    /// Null unless the mode and the back end skip by it. See skip_map.h.
    std::shared_ptr<const std::vector<std::uint8_t>> distanceMap;
    std::shared_ptr<const std::vector<std::uint32_t>> peaks;
    std::shared_ptr<const std::vector<std::uint16_t>> cellMaxima;
    /// The same without guests. Only where those are fused volumes alone, and the CPU may take shortcuts.
    std::shared_ptr<const std::vector<std::uint16_t>> ownCellMaxima;
    int stepsPerGlow = 1;             ///< So many may share one sample of the fused volumes, whose voxels are larger.
    bool showsGlowAlone = false;      ///< As if the volume itself were clear.
    float clearLevel = -1;            ///< Cells with a ceiling up to this never change a ray.
    bool areCeilingsHighest = false;  ///< Whether the level of a cell's highest voxel would do as its ceiling.
    /// The most opacity that a step can have, up to some level. Empty when steps stay as they are.
    std::vector<float> stepOpacities;
    LinearMap stepOpacityFromLevel;
    /// The cells cover the box; the first of them counts as the volume's own do.
    Index3 firstCell{0};
    Index3 cellCount{1};
    std::shared_ptr<const CellRanges> cells;  ///< Of the volume under its mask.
    /// Per cell, a bound on what the guests have there. Null without any.
    std::shared_ptr<const std::vector<float>> guestExtinctions;
    float mostVoxelsPerMm = 1;  ///< Along any axis, for a move in any direction.
    glm::vec2 depthRangeMm{};   ///< Holds the whole box.
    glm::vec2 ownDepthRangeMm{};

    /// The voxels that the box holds.
    Grid boxGrid() const;
    /// Whether every sample counts alike, however it lies to any threshold.
    bool isPlainSum() const {
        return kernel == Kernel::Median || kernel == Kernel::Xray ||
               (kernel == Kernel::Average && storedThreshold == -std::numeric_limits<float>::max());
    }
    bool hasGuests() const { return looks != nullptr; }
    bool removesSome() const { return mask || reachesOutside; }
    glm::vec3 firstCellVoxel() const { return firstCell * CellRanges::kVoxelsPerCell; }
    bool usesGradientMagnitude() const { return gradientFactors || !regions.empty(); }
    bool needsNormals() const { return lighting.isOn || lighting.silhouette > 0 || lighting.curvature > 0; }
    bool hasBackdrops() const { return !slicePlanes.empty() || showsCutFaces || meshes; }
};

}  // namespace trivox
