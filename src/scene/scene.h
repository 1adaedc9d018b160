#pragma once

#include <map>
#include <variant>
#include <vector>

#include <algorithm>
#include <utility>
#include "analysis/label_map.h"
#include "analysis/marching_cubes.h"
#include "scene/annotation.h"
#include "scene/appearance.h"
#include "scene/camera.h"
#include "scene/clipping.h"
#include "scene/slice_frame.h"
#include "study/display_set.h"
#include "volume/region.h"

namespace trivox {

/// An opaque mesh that is shown inside the volume.
struct Surface {
    std::string name;
    std::shared_ptr<const Mesh> mesh;
    Colour colour{1};
    bool isShown = true;
    std::optional<SurfaceRecipe> recipe = {};  ///< When the layer's volume gives it again.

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

/// Where a series lies in the scene, whose space is that of the first view's series.
struct Alignment {
    enum class Kind {
        Own,          ///< By its frame of reference, if that is the scene's.
        Coordinates,  ///< By the files' coordinates, which nothing confirms.
        Centred,      ///< Centre on centre, for want of better.
        Landmark,
        Registered,
    };
    static constexpr std::array<std::string_view, 5> kKindNames{"own", "coordinates", "centred", "landmark",
                                                                "registered"};

    Kind kind = Kind::Own;
    Rigid sceneFromPatient = {};

    bool operator==(const Alignment&) const = default;
};

/// How a layer lies over the views of another series.
struct Fusion {
    DisplaySetPtr onto;  ///< Null when it does not.
    bool isShown = true;
    ColourMap colourMap = ColourMap::Hot;
    double opacity = 0.6;
    bool isShownIn3d = true;
    double seeThrough = 0;  ///< In 3D, how much of it shows through the tissue in front.

    bool operator==(const Fusion&) const = default;
};

struct LabelLook {
    std::string name;
    Colour colour{1};
    bool isShown = true;

    bool operator==(const LabelLook&) const = default;
};

struct Labels {
    std::shared_ptr<const LabelMap> map;  ///< Null unless the layer is a label map.
    std::vector<LabelLook> looks;         ///< One per entry.
    bool isFilled = true;
    bool isOutlined = true;

    bool operator==(const Labels&) const = default;
};

inline constexpr std::size_t kMaxLayers = 64;

/// A volume and how it looks. Each 3D view has a layer of its own; layers may share a volume.
struct Layer {
    DisplaySetPtr displaySet;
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

    Fusion fusion;
    Labels labels;
    // These are the same in all layers of a series.
    Alignment alignment;
    std::optional<double> typedWeightKg;
    RegionPtr removed;  ///< What is cut from 3D pictures; may be null.

    const Grid& grid() const { return volume->geometry().grid(); }
    /// `removed`, unless this frame lacks slices and so has another grid.
    RegionPtr mask() const { return removed && removed->size() == grid().size ? removed : nullptr; }
    bool operator==(const Layer&) const = default;
};

/// The axial, coronal and sagittal views, which come first and define the crosshair's planes.
inline constexpr std::size_t kMainSlices = 3;

enum class SliceRole { Main, Compared, CrossSection };

/// Shows the plane through the crosshair. Like a 3D view, it works in the patient space of its own layer.
struct SliceView {
    Anatomical kind = Anatomical::Axial;  ///< Gives the view its name and colour, whatever its axes.
    SliceAxes axes = {};                  ///< In radiological convention.
    Vec3 panMm{0};                        ///< From the volume's centre to the picture's.
    double zoom = 1;                      ///< At 1 the volume fits the view.

    int quarterTurns = 0;     ///< Of the picture, clockwise.
    bool isMirrored = false;  ///< Left to right, after turning.

    Slab slab = {};
    SliceRole role = SliceRole::Main;
    std::optional<PatientPoint> ownCrosshair = {};  ///< In place of the scene's.

    bool operator==(const SliceView&) const = default;
};

enum class StereoMode { Off, SideBySide, Anaglyph };
inline constexpr std::array<std::string_view, 3> kStereoNames{"off", "side-by-side", "anaglyph"};

struct VolumeView {
    Camera camera;
    Colour background{0};
    bool showsSlicePlanes = false;
    /// The camera to return to, for as long as this one flies through the volume.
    std::optional<Camera> beforeFlight = {};
    StereoMode stereo = StereoMode::Off;

    bool operator==(const VolumeView&) const = default;
};

/// Shows the scene's curve, as its CurvedLook says.
struct CurvedView {
    bool operator==(const CurvedView&) const = default;
};

struct CurvedLook {
    int curve = 0;  ///< The id of an annotation.
    bool isStretched = false;
    double turnDegrees = 0;  ///< About the curve.
    double zoom = 1;
    Vec2 panMm{0};
    Slab slab = {};
    double sectionWidthMm = 60;
    double sectionGapMm = 5;

    bool operator==(const CurvedLook&) const = default;
};

struct View {
    std::size_t layer = 0;
    std::variant<SliceView, VolumeView, CurvedView> content;

    const SliceView* slice() const { return std::get_if<SliceView>(&content); }
    SliceView* slice() { return std::get_if<SliceView>(&content); }
    const VolumeView* volume() const { return std::get_if<VolumeView>(&content); }
    VolumeView* volume() { return std::get_if<VolumeView>(&content); }
    bool isInStereo() const { return volume() != nullptr && volume()->stereo != StereoMode::Off; }
    bool isCurved() const { return std::holds_alternative<CurvedView>(content); }
    bool hasRole(SliceRole role) const { return slice() != nullptr && slice()->role == role; }
    bool belongsToCurve() const { return isCurved() || hasRole(SliceRole::CrossSection); }
    bool operator==(const View&) const = default;
};

enum class Layout { Grid, OneLarge, Slices, Single, Volumes, Compare, Curved };
inline constexpr std::array<std::string_view, 7> kLayoutNames{"grid",    "one-large", "slices", "single",
                                                              "volumes", "compare",   "curved"};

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
    bool showsAnnotations = true;
    bool showsReferenceLines = true;
    bool showsOverlayPlanes = true;  ///< Those of the files.
    bool showsShutters = true;
    bool isNeurological = false;  ///< The patient's right is on the screen's right.
    std::optional<Highlight> highlight;

    bool operator==(const Display&) const = default;
};

/// What compared views do together.
struct Links {
    bool scrolling = true;
    bool zoom = true;
    bool window = true;

    bool operator==(const Links&) const = default;
};

/// What the user is in the middle of drawing.
struct Sketch {
    std::optional<Annotation> annotation;  ///< Its last point follows the pointer.
    std::size_t view = 0;
    std::vector<Vec2> outline = {};  ///< Of the scalpel, in that view's logical pixels.

    bool operator==(const Sketch&) const = default;
};

/// How the series that have left the main views were seen. It decides nothing on the screen, and is not saved.
struct Visits {
    struct Visit;
    std::map<DisplaySetPtr, std::shared_ptr<const Visit>> byDisplaySet;

    bool operator==(const Visits& /*other*/) const { return true; }
};

/// The parts of a saved scene whose files were not found. They are neither shown nor measured, but saved again.
struct Absent {
    std::vector<Layer> layers;
    std::vector<Annotation> annotations;

    bool operator==(const Absent&) const = default;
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
    std::size_t comparedPlane = 0;  ///< The main slice view that was active last.
    Links links;
    CurvedLook curved;
    std::vector<Annotation> annotations;
    int selectedAnnotation = 0;
    Sketch sketch;
    Visits visits;
    Absent absent;

    bool isEmpty() const { return layers.empty(); }
    const Layer& layerOf(std::size_t view) const { return layers[views[view].layer]; }
    Layer& layerOf(std::size_t view) { return layers[views[view].layer]; }
    const Layer& activeLayer() const { return layerOf(activeView); }
    Layer& activeLayer() { return layerOf(activeView); }
    /// The active view if it is a 3D one, else the one that was active last. Every scene with a layer has one.
    std::size_t volumeViewIndex() const {
        if (views[activeView].volume() != nullptr) return activeView;
        return lastVolumeView < views.size() && views[lastVolumeView].volume() != nullptr ? lastVolumeView
                                                                                          : kMainSlices;
    }
    /// The layer that the 3D controls act on.
    const Layer& volumeLayer() const { return layerOf(volumeViewIndex()); }
    Layer& volumeLayer() { return layerOf(volumeViewIndex()); }
    const VolumeView& volumeView() const { return *views[volumeViewIndex()].volume(); }
    VolumeView& volumeView() { return *views[volumeViewIndex()].volume(); }

    /// Null when there is none with this id.
    const Annotation* annotation(int id) const {
        const auto found = std::ranges::find(annotations, id, &Annotation::id);
        return found == annotations.end() ? nullptr : &*found;
    }
    Annotation* annotation(int id) { return const_cast<Annotation*>(std::as_const(*this).annotation(id)); }
    /// Gives it the next id and selects it. Throws FileError when there are kMaxAnnotations.
    void addAnnotation(Annotation added);
    /// Throws FileError when there are kMaxLayers.
    void requireRoomForLayer() const;
    bool operator==(const Scene&) const = default;
};

}  // namespace trivox
