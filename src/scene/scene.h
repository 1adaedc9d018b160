#pragma once

#include <variant>
#include <vector>

#include "scene/appearance.h"
#include "scene/camera.h"
#include "scene/clipping.h"
#include "scene/slice_frame.h"
#include "volume/series.h"

namespace trivox {

/// A volume and how it looks.
struct Layer {
    SeriesPtr series;
    int frame = 0;
    VolumePtr volume;
    std::shared_ptr<const std::vector<SliceSource>> slices;  ///< Of this frame; may be null or empty.
    SliceLook sliceLook;
    VolumeLook volumeLook;
    std::string presetName;  ///< Of the preset that the transfer function came from.
    Clipping clipping;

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

enum class Layout { Grid, OneLarge, Slices, Single };
enum class TextLevel { All, Minimal, None };

/// What is drawn over the pictures, and which way round they are.
struct Display {
    TextLevel text = TextLevel::All;
    bool showsIdentity = true;
    bool showsCrosshair = true;
    bool showsClipHandles = true;
    bool isNeurological = false;  ///< The patient's right is on the screen's right.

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

    bool isEmpty() const { return layers.empty(); }
    const Layer& layerOf(std::size_t view) const { return layers[views[view].layer]; }
    Layer& layerOf(std::size_t view) { return layers[views[view].layer]; }
    const Layer& activeLayer() const { return layerOf(activeView); }
    Layer& activeLayer() { return layerOf(activeView); }
    /// The active view if it is a 3D one, else the first that is. Every scene with a layer has one.
    std::size_t volumeViewIndex() const {
        std::size_t index = views[activeView].volume() != nullptr ? activeView : 0;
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
