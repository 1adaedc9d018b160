#pragma once

#include <array>
#include <optional>
#include <string_view>
#include "scene/presentation/lighting_rig.h"

namespace trivox {

enum class RenderMode {
    Dvr,
    Mip,
    Minip,
    Average,
    Xray,
    ThresholdAverage,
    Median,
    Cvp,
    Mida,
    Iso,
    Layers,
    Band,
    Cinematic,
    Custom
};

/// What a mode is called, and which parts of a look it draws on.
struct ModeInfo {
    enum Uses { Function = 1, Window = 2, Threshold = 4, Isosurfaces = 8, Lights = 16, Slicing = 32 };

    RenderMode mode;
    std::string_view id;  ///< In files and on the command line.
    const char* label;
    const char* title;  ///< In the view's corner.
    int parts;
    std::optional<RenderMode> drawnAs = {};  ///< For a mode that has no code of its own.

    constexpr RenderMode kernel() const { return drawnAs.value_or(mode); }
    bool uses(Uses part) const { return (parts & part) != 0; }
    /// It shows one value of each ray in grey.
    bool isProjection() const { return !uses(Lights); }
};

inline constexpr auto kModes = [] {
    using enum ModeInfo::Uses;
    using Mode = RenderMode;
    return std::to_array<ModeInfo>({
        {Mode::Dvr, "dvr", "Volume rendering", "3D", Function | Lights | Slicing},
        {Mode::Mip, "mip", "Maximum intensity (MIP)", "3D MIP", Window | Slicing},
        {Mode::Minip, "minip", "Minimum intensity (MinIP)", "3D MinIP", Window},
        {Mode::Average, "average", "Average", "3D average", Window},
        {Mode::Xray, "xray", "X-ray", "3D X-ray", Window},
        {Mode::ThresholdAverage, "threshold-average", "Average above a threshold", "3D threshold average",
         Window | Threshold, Mode::Average},
        {Mode::Median, "median", "Median", "3D median", Window},
        {Mode::Cvp, "cvp", "Closest vessel (CVP)", "3D CVP", Window | Threshold},
        {Mode::Mida, "mida", "Volume rendering with MIP (MIDA)", "3D MIDA", Function | Window | Lights},
        {Mode::Iso, "iso", "Isosurfaces", "3D isosurface", Isosurfaces | Lights | Slicing, Mode::Layers},
        {Mode::Layers, "layers", "Isosurfaces in the volume", "3D layers", Function | Isosurfaces | Lights | Slicing},
        {Mode::Band, "band", "Band of values", "3D band", Lights | Slicing, Mode::Layers},
        {Mode::Cinematic, "cinematic", "Cinematic", "3D cinematic", Function | Lights, Mode::Layers},
        {Mode::Custom, "custom", "Custom shader", "3D shader", Function | Window | Threshold | Lights},
    });
}();

/// All but the last are chosen by name; that one needs a file.
inline constexpr std::size_t kBuiltInModes = kModes.size() - 1;

inline const ModeInfo& infoOf(RenderMode mode) {
    return kModes[static_cast<std::size_t>(mode)];
}

inline constexpr auto kModeNames = [] {
    std::array<std::string_view, kBuiltInModes> names;
    for (std::size_t index = 0; index < kBuiltInModes; ++index) names[index] = kModes[index].id;
    return names;
}();

}  // namespace trivox
