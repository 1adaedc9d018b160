#pragma once

#include <variant>

#include "scene/scene.h"

namespace trivox {

// Requests are immutable values: two that compare equal give the same picture.

struct SliceRequest {
    VolumePtr volume;
    SliceFrame frame;  ///< Its size is in whole pixels.
    SliceLook look;
    Slab slab;
    std::optional<Highlight> highlight = {};

    PixelSize size() const { return {static_cast<int>(frame.size.x), static_cast<int>(frame.size.y)}; }
    bool operator==(const SliceRequest&) const = default;
};

inline constexpr std::size_t kMaxSlicePlanes = 3;

struct VolumeRequest {
    VolumePtr volume;
    Camera camera;
    PixelSize size;
    VolumeLook look;
    Colour background{0};
    ClipRegion clip;
    /// Opaque slices inside the volume, which tissue in front of them hides.
    std::vector<Plane> slicePlanes;
    SliceLook slicePlaneLook;  ///< Also of cut faces.
    bool showsCutFaces = false;
    bool showsVolume = true;
    std::vector<Surface> surfaces;
    std::optional<Lens> lens;
    std::optional<PixelRect> region;  ///< Pixels outside it may be left undefined.
    /// Never changes the picture. Preparing it does not pay for a tiny one.
    bool skipsEmptySpace = true;

    PixelRect wantedPixels() const { return region.value_or(PixelRect{{0, 0}, {size.width, size.height}}); }
    bool operator==(const VolumeRequest&) const = default;
};

using Request = std::variant<SliceRequest, VolumeRequest>;

/// What view `view` of a scene needs in order to fill a picture of `size`.
Request requestFor(const Scene& scene, std::size_t view, PixelSize size);

}  // namespace trivox
