#pragma once

#include "core/error.h"
#include "core/grey_curve.h"
#include "scene/presentation/lighting_rig.h"
#include "scene/presentation/render_mode.h"
#include "transfer/colour_map.h"
#include "transfer/transfer_function.h"
#include "volume/filter.h"

namespace trivox {

/// Cubic is for 3D only.
enum class Interpolation { Nearest, Linear, Cubic };
inline constexpr std::array<std::string_view, 3> kInterpolationNames{"nearest", "trilinear", "tricubic"};

/// How values become grey in a slice.
struct SlicePresentation {
    Window window;
    bool isInverted = false;
    Interpolation interpolation = Interpolation::Linear;
    std::shared_ptr<const GreyCurve> curve = nullptr;  ///< In place of the straight ramp.
    ColourMap colourMap = ColourMap::Grey;
    bool isSharpened = false;

    bool operator==(const SlicePresentation&) const = default;
};

inline constexpr int kMostShininess = 256;

/// Two-sided Blinn-Phong lighting, and the effects that bring out shape.
struct Lighting {
    bool isOn = true;
    double ambient = 0.2;
    double diffuse = 0.8;
    double specular = 0.2;
    int shininess = 20;
    std::vector<Light> lights{Light{}};  ///< At least one.

    // Strengths, from 0 to 1.
    double occlusion = 0;
    double silhouette = 0;
    double depthCue = 0;
    double curvature = 0;

    bool operator==(const Lighting&) const = default;
};

/// The parts of the lighting that run from 0 to 1, by their names in files.
inline constexpr std::array<std::pair<const char*, double Lighting::*>, 7> kLightingFractions{
    {{"ambient", &Lighting::ambient},
     {"diffuse", &Lighting::diffuse},
     {"specular", &Lighting::specular},
     {"occlusion", &Lighting::occlusion},
     {"silhouette", &Lighting::silhouette},
     {"depth_cue", &Lighting::depthCue},
     {"curvature", &Lighting::curvature}}};

struct Isosurface {
    double value = 0;
    Colour colour{1};
    double opacity = 1;  ///< Of each crossing.
    Style style = Style::Lit;

    bool operator==(const Isosurface&) const = default;
};

inline constexpr std::size_t kMaxIsosurfaces = 8;

/// The two-slider transfer function.
struct Band {
    Window opaque;
    double floor = 0;  ///< Below this lies the background, which is not even faint.

    TransferFunction function() const;
    bool operator==(const Band&) const = default;
};

enum class Classification { Post, Pre, PreIntegrated };
inline constexpr std::array<std::string_view, 3> kClassificationNames{"post", "pre", "pre-integrated"};

enum class GradientMethod { Central, Sobel, Gaussian };
inline constexpr std::array<std::string_view, 3> kGradientNames{"central", "sobel", "gaussian"};

enum class Technique { SinglePass, TwoPass, ObjectSlices, ViewSlices };
inline constexpr std::array<std::string_view, 4> kTechniqueNames{"single-pass", "two-pass", "object-slices",
                                                                 "view-slices"};

struct Sampling {
    Interpolation interpolation = Interpolation::Linear;
    Classification classification = Classification::Post;
    GradientMethod gradient = GradientMethod::Central;
    double gradientVoxels = 1;  ///< How far central differences reach, or the Gaussian's sigma.
    Filter filter = {};
    Technique technique = Technique::SinglePass;  ///< The others need OpenGL.

    /// What gradients are taken from.
    Filter gradientFilter() const {
        return gradient == GradientMethod::Gaussian ? Filter{Filter::Kind::Gaussian, gradientVoxels} : filter;
    }
    bool operator==(const Sampling&) const = default;
};

/// What is done to the finished picture.
struct Tone {
    static constexpr double kDisplayGamma = 2.2;

    double exposureStops = 0;
    double whiteKelvin = 6500;  ///< Light of this temperature comes out white, so more makes the picture warmer.
    double gamma = 1;

    Colour linearGain() const;
    /// On display values, before the gamma.
    Colour gain() const;
    bool operator==(const Tone&) const = default;
};

/// A user's GLSL file, as it was when it was read.
struct CustomShader {
    Path path;
    std::string source;
};

/// What a look does with a part of a CT that is found for it, as one click would find it.
struct AnatomyUse {
    enum class Part { Table, Bone, Lungs };
    enum class Role { Removed, Ghost, Alone };
    static constexpr std::array<std::string_view, 3> kPartNames{"table", "bone", "lungs"};
    static constexpr std::array<std::string_view, 3> kRoleNames{"removed", "ghost", "alone"};
    static constexpr std::size_t kMost = 3;

    Part part = Part::Table;
    Role role = Role::Removed;

    bool operator==(const AnatomyUse&) const = default;
};

inline constexpr Vec2 kDensityRange{0.01, 100};

/// Fainter tissue counts as not shown, for cuts and masks.
inline constexpr double kLeastShownOpacityPerMm = 0.02;

/// The function as a preset gave it. It changes no picture, and is not saved.
struct PresetFunction {
    std::shared_ptr<const TransferFunction> function;

    bool operator==(const PresetFunction& /*other*/) const { return true; }
};

/// How values become colour in 3D.
struct VolumeProperty {
    RenderMode mode = RenderMode::Dvr;
    TransferFunction function;
    double opacityUnitMm = 1;  ///< The length that the function's opacities are for.
    Window projectionWindow;
    bool isProjectionInverted = false;
    Lighting lighting;
    double stepMm = 0.5;
    bool isJittered = true;

    double threshold = 0;
    double midaBlend = 0;  ///< -1 is volume rendering, 0 is MIDA and 1 is MIP.
    std::vector<Isosurface> isosurfaces = {};
    Band band = {};
    double density = 1;  ///< Matter acts as if it were this many times as thick.
    Colour tint{1};
    Sampling sampling = {};
    Tone tone = {};
    std::shared_ptr<const CustomShader> shader = nullptr;  ///< For RenderMode::Custom.
    LightingRig rig = {};
    Cinematic cinematic = {};
    PresetFunction preset = {};
    std::vector<AnatomyUse> anatomy = {};

    /// Takes the function as it is now for a preset's.
    void markAsPreset() { preset.function = std::make_shared<const TransferFunction>(function); }
    bool hasEditedFunction() const { return preset.function && *preset.function != function; }
    const ModeInfo& info() const { return infoOf(mode); }
    bool isCinematic() const { return mode == RenderMode::Cinematic; }
    /// Those that the mode is lit by.
    std::vector<Light>& lights() { return isCinematic() ? rig.lights : lighting.lights; }
    const std::vector<Light>& lights() const { return isCinematic() ? rig.lights : lighting.lights; }
    bool isNegative() const { return info().isProjection() && isProjectionInverted; }
    /// The one asked for, if the mode can be drawn so.
    Technique technique() const {
        const bool isPossible =
            info().uses(ModeInfo::Slicing) || (sampling.technique == Technique::TwoPass && !isCinematic());
        return isPossible ? sampling.technique : Technique::SinglePass;
    }
    /// Takes over what belongs to the whole picture rather than to a mode or a preset.
    void takeQualityOf(const VolumeProperty& other) {
        stepMm = other.stepMm;
        isJittered = other.isJittered;
        sampling = other.sampling;
        tone = other.tone;
        cinematic = other.cinematic;
    }
    bool needsOpenGl() const { return mode == RenderMode::Custom || technique() != Technique::SinglePass; }
    bool operator==(const VolumeProperty&) const = default;
};

}  // namespace trivox
