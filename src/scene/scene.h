#pragma once

#include <map>
#include <variant>
#include <vector>

#include "analysis/mesh.h"
#include "scene/appearance.h"
#include "scene/camera.h"
#include "scene/clipping.h"
#include "scene/slice_frame.h"
#include "volume/series.h"

namespace trivox {

/// An opaque mesh that is shown inside the volume.
struct Surface {
    std::string name;
    std::shared_ptr<const Mesh> mesh;
    Colour colour{1};
    bool isShown = true;

    bool operator==(const Surface&) const = default;
};

inline constexpr std::size_t kMaxSurfaces = 16;

/// The part of a 3D view through which a ball in the patient is seen.
struct Lens {
    bool isOn = false;
    PatientPoint centre;
    double radiusMm = 0;
    bool cutsAway = true;                 ///< It removes what lies in front of its centre.
    std::optional<VolumeLook> look = {};  ///< In place of the layer's, whose sampling and tone it keeps.
    std::string lookName = {};

    bool operator==(const Lens&) const = default;
};

/// A volume and how it looks. Each 3D view has a layer of its own; layers may share a volume.
struct Layer {
    SeriesPtr series;
    int frame = 0;
    VolumePtr volume;
    std::shared_ptr<const std::vector<SliceSource>> slices;  ///< Of this frame; may be null or empty.
    SliceLook sliceLook;
    VolumeLook volumeLook;
    std::string presetName;                    ///< Of the preset that the transfer function came from.
    std::map<RenderMode, Window> idleWindows;  ///< Each mode gets its own window back.
    Clipping clipping;
    Lens lens;
    std::vector<Surface> surfaces;
    bool showsVolume = true;  ///< In 3D; otherwise surfaces and slice planes alone.

    const Grid& grid() const { return volume->geometry().grid(); }
    bool operator==(const Layer&) const = default;
};

/// Shows the plane through the crosshair.
struct SliceView {
    Anatomical kind = Anatomical::Axial;  ///< Gives the view its name and colour, whatever its axes.
    SliceAxes axes;                       ///< In radiological convention.
    Vec3 panMm{0};                        ///< From the volume's centre to the picture's.
    double zoom = 1;                      ///< At 1 the volume fits the view.

    int quarterTurns = 0;     ///< Of the picture, clockwise.
    bool isMirrored = false;  ///< Left to right, after turning.

    bool operator==(const SliceView&) const = default;
};

struct VolumeView {
    Camera camera;
    Colour background{0};
    bool showsSlicePlanes = false;
    /// The camera to return to, for as long as this one flies through the volume.
    std::optional<Camera> beforeFlight = {};

    bool operator==(const VolumeView&) const = default;
};

struct View {
    std::size_t layer = 0;
    std::variant<SliceView, VolumeView> content;

    const SliceView* slice() const { return std::get_if<SliceView>(&content); }
    SliceView* slice() { return std::get_if<SliceView>(&content); }
    const VolumeView* volume() const { return std::get_if<VolumeView>(&content); }
    VolumeView* volume() { return std::get_if<VolumeView>(&content); }
    bool operator==(const View&) const = default;
};

enum class Layout { Grid, OneLarge, Slices, Single, Volumes };
enum class TextLevel { All, Minimal, None };

inline constexpr Colour kHighlightColour{1, 0.55, 0};

/// The voxels of the 3D controls' layer that the slices mark.
struct Highlight {
    Window values;
    std::optional<Window> gradients = {};

    bool operator==(const Highlight&) const = default;
};

/// What is drawn over the pictures, and which way round they are.
struct Display {
    TextLevel text = TextLevel::All;
    bool showsIdentity = true;
    bool showsCrosshair = true;
    bool showsClipHandles = true;
    bool isNeurological = false;  ///< The patient's right is on the screen's right.
    std::optional<Highlight> highlight;

    bool operator==(const Display&) const = default;
};

/// Everything that decides what is on the screen. Copying it is cheap: voxels are shared.
struct Scene {
    std::vector<Layer> layers;
    std::vector<View> views;
    PatientPoint crosshair;
    Layout layout = Layout::Grid;
    std::size_t activeView = 0;
    std::size_t featuredView = 0;  ///< The large one in Layout::OneLarge.
    bool isMaximised = false;      ///< The active view fills the window for now, whatever the layout.
    Display display;
    std::size_t lastVolumeView = 0;  ///< The 3D view that was active last.
    bool linksCameras = true;

    bool isEmpty() const { return layers.empty(); }
    const Layer& layerOf(std::size_t view) const { return layers[views[view].layer]; }
    Layer& layerOf(std::size_t view) { return layers[views[view].layer]; }
    const Layer& activeLayer() const { return layerOf(activeView); }
    Layer& activeLayer() { return layerOf(activeView); }
    /// The active view if it is a 3D one, else the one that was active last. Every scene with a layer has one.
    std::size_t volumeViewIndex() const {
        if (views[activeView].volume() != nullptr) return activeView;
        std::size_t index = lastVolumeView < views.size() ? lastVolumeView : 0;
        while (views.at(index).volume() == nullptr) ++index;
        return index;
    }
    /// The layer that the 3D controls act on.
    const Layer& volumeLayer() const { return layerOf(volumeViewIndex()); }
    Layer& volumeLayer() { return layerOf(volumeViewIndex()); }
    const VolumeView& volumeView() const { return *views[volumeViewIndex()].volume(); }
    VolumeView& volumeView() { return *views[volumeViewIndex()].volume(); }

    bool operator==(const Scene&) const = default;
};

}  // namespace trivox
