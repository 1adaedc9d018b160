#pragma once

#include "scene/model/scene.h"

namespace trivox {

/// A named look for the 3D view, as a *.tf.json file holds it.
struct Preset {
    /// What its values mean.
    enum class Scale {
        Absolute,  ///< The volume's units.
        Relative,  ///< 0 and 1 are two percentiles of the volume, for data without fixed units.
        Window,    ///< 0 and 1 are the ends of the slices' window.
    };
    static constexpr std::array<std::string_view, 3> kScaleNames{"absolute", "relative", "window"};

    std::string id = {};  ///< Of a built-in preset or one in the user's folder; empty otherwise.
    std::string name = {};
    std::string description = {};
    std::string modality = {};  ///< The DICOM modality that it suits; empty for any.
    Scale scale = Scale::Absolute;
    /// For Scale::Relative: one among all voxels, and one among those that stand out from the background.
    Vec2 percentiles{0.5, 99.5};
    TransferFunction function = {};
    double opacityUnitMm = 1;        ///< The length that the opacities are for.
    bool isOpacityPerVoxel = false;  ///< That length is the volume's mean spacing instead.

    RenderMode mode = RenderMode::Dvr;
    Lighting lighting = {};
    LightingRig rig = {};
    double density = 1;
    Colour tint{1};
    double midaBlend = 0;
    bool isInverted = false;
    std::vector<AnatomyUse> anatomy = {};

    // Where these are missing, the layer keeps its own.
    std::optional<Window> window = {};
    std::optional<double> threshold = {};
    std::optional<Band> band = {};
    std::vector<Isosurface> isosurfaces = {};

    bool operator==(const Preset&) const = default;
};

/// With absolute values, and opacities for a length in millimetres.
Preset resolvedFor(const Preset& preset, const Layer& layer);
void applyPreset(Layer& layer, const Preset& preset);
/// It says when the function is no longer the preset's.
std::string presetLabelOf(const Layer& layer);
/// Edited since a preset gave it, be that before the scene was saved.
bool hasOwnFunction(const Layer& layer);

/// Whether it is made for the series' modality, or for any.
bool suits(const Preset& preset, const Layer& layer);

/// What `applyPreset` turns back into the layer's look. A custom shader is left out.
Preset presetOf(const Layer& layer, const std::string& name, Preset::Scale scale);

}  // namespace trivox
