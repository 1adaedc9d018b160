#pragma once

#include <variant>

#include "scene/model/layer.h"
#include "scene/presentation/camera.h"
#include "scene/presentation/curved_frame.h"

namespace trivox {

/// A viewport keeps its id for as long as it lives, whatever it shows.
enum class ViewportId : int {};
inline constexpr ViewportId kNoViewport{-1};

/// A slice viewport that stands across the curve of another.
struct CurveSection {
    ViewportId curved = kNoViewport;
    int step = 0;  ///< In gaps between sections, from the crosshair.
    PatientPoint centre = {};

    bool operator==(const CurveSection&) const = default;
};

/// Which edge of its viewport a picture keeps to. Mammograms meet at their chest walls.
enum class Alignment { Centre, Left, Right };
inline constexpr std::array<std::string_view, 3> kAlignmentNames{"centre", "left", "right"};

/// Shows the plane through the viewport's position.
struct SliceView {
    Orientation kind = Orientation::Axial;  ///< Gives the view its name and colour, whatever its axes.
    SliceAxes axes = {};                    ///< In radiological convention.
    bool isStack = false;                   ///< It keeps to the acquired images, and has no crosshair.
    Vec3 panMm{0};                          ///< From the volume's centre to the picture's.
    double zoom = 1;                        ///< At 1 the volume fits the view.
    int quarterTurns = 0;                   ///< Of the picture, clockwise.
    bool isMirrored = false;                ///< Left to right, after turning.
    Slab slab = {};
    std::optional<CurveSection> section = {};
    Alignment alignment = Alignment::Centre;
    std::optional<Vec2> fieldMm = {};           ///< Along `axes`: what fits at a zoom of 1, in place of the volume.
    std::optional<FixedScale> fixedScale = {};  ///< The session keeps `zoom` to it.

    /// Whether it is framed by itself even where its zoom is linked.
    bool hasOwnFrame() const { return fixedScale || fieldMm || alignment != Alignment::Centre; }

    bool operator==(const SliceView&) const = default;
};

struct VolumeView {
    Camera camera;
    Colour background{0};
    bool showsSlicePlanes = false;
    /// The camera to return to, for as long as this one flies through the volume.
    std::optional<Camera> beforeFlight = {};
    StereoMode stereo = StereoMode::Off;

    bool operator==(const VolumeView&) const = default;
};

enum class Sync { Position, Orientation, Zoom, Window, Camera, Frame };
inline constexpr std::array<std::string_view, 6> kSyncNames{"position", "orientation", "zoom",
                                                            "window",   "camera",      "frame"};

/// For each property, the number of the group that a viewport shares it with; 0 for none.
struct SyncGroups {
    std::array<int, kSyncNames.size()> numbers{1, 0, 0, 0, 1, 0};

    int operator[](Sync property) const { return numbers[static_cast<std::size_t>(property)]; }
    int& operator[](Sync property) { return numbers[static_cast<std::size_t>(property)]; }
    bool operator==(const SyncGroups&) const = default;
};

/// One picture of the workspace. All its places are in the patient space of its base.
struct Viewport {
    ViewportId id = kNoViewport;
    std::variant<SliceView, VolumeView, CurvedView> view;
    std::vector<Layer> layers;  ///< The base, and then what is fused onto it.
    PatientPoint position = {};
    SyncGroups sync = {};

    const Layer& base() const { return layers.front(); }
    Layer& base() { return layers.front(); }
    const SliceView* slice() const { return std::get_if<SliceView>(&view); }
    SliceView* slice() { return std::get_if<SliceView>(&view); }
    const VolumeView* volume() const { return std::get_if<VolumeView>(&view); }
    VolumeView* volume() { return std::get_if<VolumeView>(&view); }
    const CurvedView* curved() const { return std::get_if<CurvedView>(&view); }
    CurvedView* curved() { return std::get_if<CurvedView>(&view); }

    bool isStack() const { return isPlane() && slice()->isStack; }
    bool isMpr() const { return isPlane() && !slice()->isStack; }
    /// A stack or an MPR plane.
    bool isPlane() const { return slice() != nullptr && !slice()->section; }
    bool isSection() const { return slice() != nullptr && slice()->section; }
    bool isVolume() const { return volume() != nullptr; }
    bool isCurved() const { return curved() != nullptr; }
    /// A stack of pages.
    bool isDocument() const { return base().displaySet->pages != nullptr; }
    bool belongsToCurve() const { return isCurved() || isSection(); }
    bool isInStereo() const { return isVolume() && volume()->stereo != StereoMode::Off; }

    /// Null when no layer shows it.
    const Layer* layerOf(const DisplaySetPtr& displaySet) const;
    /// The fused layers that are switched on.
    std::vector<const Layer*> fused() const;
    /// Of the volumes that it shows; the base's last.
    std::vector<Grid> grids() const;
    /// What it is fitted to: the base's grid, unless a fused volume is much larger.
    Grid extent() const;

    bool operator==(const Viewport&) const = default;
};

}  // namespace trivox
