#pragma once

#include <variant>

#include "analysis/warp.h"
#include "scene/model/dose.h"
#include "scene/model/layer_parts.h"
#include "scene/model/screen.h"
#include "scene/presentation/camera.h"
#include "scene/presentation/clipping.h"
#include "scene/presentation/curved_frame.h"
#include "study/pages.h"
#include "volume/region.h"
#include "volume/volume.h"

namespace trivox {

// Requests are immutable values: two that compare equal give the same picture.

struct Frame;

/// How a fused volume's values become colour over a flat picture.
struct FusedOverlay {
    Window window;
    ColourMap colourMap = ColourMap::Grey;
    double opacity = 1;
    std::optional<Threshold> threshold = {};

    bool operator==(const FusedOverlay&) const = default;
};

struct FusedSlice {
    VolumePtr volume;
    Rigid fusedFromBase;
    FusedOverlay overlay;
    std::vector<IsodoseLine> isodoses = {};
    std::optional<Highlight> highlight = {};
    Warp warp = {};  ///< Of the volume's space, after `fusedFromBase`.
    Blend blend = Blend::Colours;
    SlicePresentation presentation = {};  ///< For any blend but colours.

    bool operator==(const FusedSlice&) const = default;
};

struct ShownSegments {
    SegmentationPtr segmentation;
    std::vector<int> ids;
    Rigid segmentsFromBase;
    bool areOfVolume = true;   ///< Otherwise their functions are for other values.
    double opacityFactor = 3;  ///< In 3D, times that in the slices.

    bool operator==(const ShownSegments&) const = default;
};

struct SliceRequest {
    VolumePtr volume;
    SliceFrame frame;  ///< Its size is in whole pixels.
    SlicePresentation presentation;
    Slab slab;
    std::optional<Highlight> highlight = {};
    /// For a curved picture, one per row of pixels, in place of the frame's centre and axes.
    std::vector<CurvedFrame::Row> rows = {};
    std::vector<FusedSlice> fused = {};
    std::vector<ShownSegments> segments = {};
    std::vector<Surface> surfaces = {};  ///< Outlined.
    RegionPtr removed = {};              ///< From the slab, on the display grid; may be null.
    bool showsOverlayPlanes = false;
    bool showsShutter = true;
    std::shared_ptr<const SliceGraphics> planes = {};  ///< In place of the slice's own shutter and overlay planes.
    std::shared_ptr<const Pages> pages = {};           ///< In place of the volume, which only gives them their size.
    int page = 0;

    PixelSize size() const { return {static_cast<int>(frame.size.x), static_cast<int>(frame.size.y)}; }
    /// The middle of a pixel.
    PatientPoint pointAt(int x, int y) const {
        if (rows.empty()) return frame.pointAt({x + 0.5, y + 0.5});
        return rows[y].centre + rows[y].axes.right * ((x + 0.5 - frame.size.x / 2) * frame.pixelMm);
    }
    bool operator==(const SliceRequest&) const = default;
};

inline constexpr std::size_t kMaxSlicePlanes = 3;

struct FusedVolume {
    VolumePtr volume;
    Rigid fusedFromBase;
    TransferFunction function;
    double density = 1;
    RegionPtr removed = {};
    double seeThrough = 0;
    // Over a projection.
    FusedOverlay overlay = {};
    double stepMm = 1;

    Warp warp = {};

    bool operator==(const FusedVolume&) const = default;
};

struct VolumeRequest {
    VolumePtr volume;
    Camera camera;
    PixelSize size;
    StereoMode stereo = StereoMode::Off;
    std::optional<std::array<Camera, 2>> eyes;  ///< Left and right, in place of those that `camera` gives.
    VolumeProperty presentation;
    Colour background{0};
    ClipRegion clip;
    /// Opaque slices inside the volume, which tissue in front of them hides.
    std::vector<Plane> slicePlanes;
    SlicePresentation slicePlanePresentation;  ///< Also of cut faces.
    bool showsCutFaces = false;
    bool showsVolume = true;
    std::vector<Surface> surfaces;
    std::optional<Lens> lens;
    RegionPtr removed;                ///< On the volume's display grid; may be null.
    std::vector<AnatomyUse> anatomy;  ///< Found on first use, and then added to `removed` and `segments`.
    std::vector<FusedVolume> fused;
    std::vector<ShownSegments> segments;

    std::shared_ptr<const Frame> inlay;  ///< Solid pixels at their depths, like those of surfaces; may be null.
    int inlayNumber = 0;                 ///< Tells the inlays of one request apart.
    std::optional<PixelRect> region;     ///< Pixels outside it may be left undefined.
    /// Never changes the picture. Preparing it does not pay for a tiny one.
    bool skipsEmptySpace = true;

    /// On the CPU: longer steps in faint tissue, and fewer rays where voxels are large. It needs `skipsEmptySpace`.
    bool takesShortcuts = true;

    /// A preview may be drawn from a thinned volume, whose finest voxel edges are up to this long.
    double coarsestVoxelMm = 0;

    /// What a pixel adds to a ray's direction, or under an orthographic camera to its origin.
    double perPixel() const {
        return 2 * camera.tanHalfFov() / size.height * (camera.isOrthographic ? camera.distanceMm() : 1);
    }
    PixelRect wantedPixels() const { return region.value_or(PixelRect{{0, 0}, {size.width, size.height}}); }
    bool operator==(const VolumeRequest&) const = default;
};

using Request = std::variant<SliceRequest, VolumeRequest>;

}  // namespace trivox
