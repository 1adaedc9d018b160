#pragma once

#include "analysis/marching_cubes.h"
#include "scene/measurement/annotation.h"
#include "scene/presentation/appearance.h"

namespace trivox {

// What both a scene and a request for a picture hold.

/// How slices show a fused volume. All but the first are for judging a registration.
enum class Blend { Colours, Checkerboard, Flicker, Difference };
inline constexpr std::array<std::string_view, 4> kBlendNames{"colours", "checkerboard", "flicker", "difference"};
inline constexpr std::array kBlendLabels{"Colours", "Checkerboard", "Flicker", "Difference"};

/// A mesh that is shown inside the volume.
struct Surface {
    std::string name;
    std::shared_ptr<const Mesh> mesh;
    Colour colour{1};
    bool isShown = true;
    std::optional<SurfaceRecipe> recipe = {};  ///< When the layer's volume gives it again.
    double opacity = 1;                        ///< Of each crossing.

    bool isSolid() const { return opacity == 1; }

    bool operator==(const Surface&) const = default;
};

inline constexpr std::size_t kMaxSurfaces = 16;

/// The part of a 3D view through which a ball in the patient is seen.
struct Lens {
    bool isOn = false;
    PatientPoint centre;
    double radiusMm = 0;
    bool cutsAway = true;                             ///< It removes what lies in front of its centre.
    std::optional<VolumeProperty> presentation = {};  ///< In place of the layer's, whose sampling and tone it keeps.
    std::string propertyName = {};

    bool operator==(const Lens&) const = default;
};

/// The lines of a dose that lies over a series.
struct Isodoses {
    bool areShown = true;
    std::optional<double> referenceGy = {};  ///< With one, they are at percentages of it.

    bool operator==(const Isodoses&) const = default;
};

enum class StereoMode { Off, SideBySide, Anaglyph };
inline constexpr std::array<std::string_view, 3> kStereoNames{"off", "side-by-side", "anaglyph"};

inline constexpr Colour kHighlightColour{1, 0.55, 0};

/// The voxels of the 3D controls' layer that the slices mark.
struct Highlight {
    Window values;
    std::optional<Window> gradients = {};

    bool operator==(const Highlight&) const = default;
};

}  // namespace trivox
