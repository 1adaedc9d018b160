#pragma once

#include "scene/model/scene.h"

// How large slices stand on the glass.
namespace trivox {

/// The room that one window has for viewports.
struct Monitor {
    PixelSize size{1280, 900};           ///< In logical pixels.
    int gap = 0;                         ///< Between cells.
    double pixelRatio = 1;               ///< Its own pixels for a logical one.
    std::optional<double> pitchMm = {};  ///< Of its own pixels, once the user has measured it.

    bool operator==(const Monitor&) const = default;
};

/// In logical pixels; nothing for a viewport that is out of sight.
std::optional<Vec2> viewSizeOf(const Scene& scene, ViewportId view, std::span<const Monitor> monitors);
/// The finer of the two voxel edges that lie nearest to a plane.
double imagePixelMmOf(const Layer& layer, const SliceAxes& axes);

/// Without a scale, the picture fits its viewport again.
void setFixedScale(Scene& scene, ViewportId view, const std::optional<FixedScale>& scale);

/// Gives each viewport with a fixed scale the zoom that makes it so.
void holdFixedScales(Scene& scene, std::span<const Monitor> monitors);

/// Goes through an image at 100%, one viewport's worth at a time and so that no pixel is left out. Past either end,
/// it fits again.
void stepThroughImage(Scene& scene, ViewportId view, int step, std::span<const Monitor> monitors);

}  // namespace trivox
