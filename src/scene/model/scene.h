#pragma once

#include <algorithm>
#include <utility>

#include "scene/measurement/annotation.h"
#include "scene/model/screen.h"
#include "scene/model/segment_editor.h"

namespace trivox {

inline constexpr std::size_t kMaxSeries = 64;
inline constexpr std::size_t kMaxViewports = 64;
inline constexpr std::size_t kMaxKeyImages = 500;
inline constexpr std::size_t kMaxClosedViewports = 64;  ///< Without those that hold work.

/// An edge between two frames of reference. Between two series of one frame, it moves the one series alone.
struct Registration {
    DisplaySetPtr moving;
    DisplaySetPtr fixed;
    RegistrationKind kind = RegistrationKind::Automatic;
    Rigid fixedFromMoving = {};
    /// Of the fixed series' space: a point there is shifted by it, and then moved rigidly into the other. May be null.
    DisplacementFieldPtr field = {};
    std::optional<double> agreement = {};  ///< As RigidFit's, when it was found.

    /// Whether it would take more than opening the files to get it back.
    bool isWork() const { return kind >= RegistrationKind::Landmark && kind != RegistrationKind::Stored; }

    bool operator==(const Registration&) const = default;
};

/// A series that belongs over another. Regions on the base measure it too, whether or not a viewport shows it.
struct FusedPair {
    DisplaySetPtr base;
    DisplaySetPtr fused;

    bool operator==(const FusedPair&) const = default;
};

/// A label map's file that a scene names. It becomes segments of the base as soon as the file is found.
struct LabelFile {
    DisplaySetPtr base;
    DisplaySetPtr labels;
    Segmentation style;  ///< Its segments have no voxels, and their frames are the file's.

    bool operator==(const LabelFile&) const = default;
};

/// A bookmark.
struct KeyImage {
    std::string label;
    Viewport viewport;  ///< Without voxels.
    bool isOwn = true;  ///< Otherwise it came from a colleague's object.

    bool operator==(const KeyImage&) const = default;
};

/// What the user has written or typed for a study. It is kept with one of its series.
struct StudyNotes {
    static constexpr std::size_t kMostTextBytes = 100'000;

    DisplaySetPtr displaySet;
    std::string reportText = {};
    std::optional<double> heightCm = {};

    bool operator==(const StudyNotes&) const = default;
};

/// The user's work, and the series that it or a viewport needs.
struct Content {
    std::vector<LoadedSeries> series;
    std::vector<Registration> registrations;
    std::vector<FusedPair> fusions;
    std::vector<Annotation> annotations;
    std::vector<KeyImage> keyImages;
    std::vector<StudyNotes> notes;

    bool operator==(const Content&) const = default;
};

enum class TextLevel { All, Minimal, None };

/// Each is as the view has it by itself, unless it is set.
struct OverlaySwitches {
    std::optional<bool> colourBar = {}, scale = {}, letters = {}, text = {};

    bool operator==(const OverlaySwitches&) const = default;
};

inline constexpr std::array<std::pair<const char*, std::optional<bool> OverlaySwitches::*>, 4> kOverlaySwitches{
    {{"colour-bar", &OverlaySwitches::colourBar},
     {"scale", &OverlaySwitches::scale},
     {"letters", &OverlaySwitches::letters},
     {"text", &OverlaySwitches::text}}};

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
    OverlaySwitches switches = {};

    bool shows(const std::optional<bool>& part) const { return part.value_or(text != TextLevel::None); }

    bool operator==(const Display&) const = default;
};

/// How far a series was scrolled by hand from the place that its position link gives.
struct ScrollOffset {
    DisplaySetPtr displaySet;
    Vec3 mm{0};

    bool operator==(const ScrollOffset&) const = default;
};

/// Where the reader stands in a hanging protocol.
struct Hanging {
    DisplaySetPtr study;  ///< Any of its display sets.
    std::string protocol;
    std::vector<std::string> stageNames = {};
    int stage = 0;
    std::optional<std::size_t> sourceStage = {};  ///< Among the protocol's own.
    int prior = 0;                                ///< 0 is the latest.
    int priorCount = 0;
    bool showsPrior = false;  ///< In a wish: if need be, in another stage.

    bool operator==(const Hanging&) const = default;
};

/// How the content is shown.
struct Workspace {
    std::vector<Viewport> viewports;  ///< The oldest first. One without a cell is hidden, and stays in sync.
    Screen screen;
    ViewportId activeViewport = kNoViewport;
    bool isMaximised = false;                 ///< The active viewport fills its monitor for now.
    std::vector<ViewportId> recentViewports;  ///< The last active first.
    std::vector<ScrollOffset> offsets;
    /// As they were left, without voxels; the newest first. A series comes back from here.
    std::vector<Viewport> closedViewports;
    Display display;
    int selectedAnnotation = 0;
    std::optional<Hanging> hanging;  ///< Not saved.

    bool operator==(const Workspace&) const = default;
};

/// What the user is in the middle of drawing.
struct Sketch {
    std::optional<Annotation> annotation;  ///< Its last point follows the pointer.
    ViewportId view = kNoViewport;
    std::vector<Vec2> outline = {};  ///< Of the scalpel or the lasso, in that view's logical pixels.
    /// During a stroke of the brush, the series as it was. 3D views keep to that, and leave the time to the slices.
    std::optional<std::pair<DisplaySetPtr, SegmentationPtr>> beforeStroke = {};

    bool operator==(const Sketch&) const = default;
};

/// The parts of a saved scene whose files were not found. They are neither shown nor measured, but saved again.
struct Absent : Content {
    std::vector<Viewport> viewports;  ///< As they were stored; some are open too, without those layers.
    std::vector<LabelFile> labelFiles;

    bool operator==(const Absent&) const = default;
};

/// Everything that decides what is on the screen. Copying it is cheap: voxels are shared.
struct Scene : Content, Workspace {
    Absent absent;
    // These are neither saved nor undone.
    Sketch sketch;
    SegmentEditor editor;

    bool marksPosition = false;  ///< In stacks, after a click that finds a point.

    bool flickersToFused = true;
    std::optional<std::size_t> shownKeyImage;  ///< The one that was gone to last.

    bool isEmpty() const { return viewports.empty(); }

    /// Null when it is closed.
    const Viewport* find(ViewportId id) const;
    const Viewport& viewport(ViewportId id) const;
    Viewport& viewport(ViewportId id) { return const_cast<Viewport&>(std::as_const(*this).viewport(id)); }
    const Viewport& active() const { return viewport(activeViewport); }
    Viewport& active() { return viewport(activeViewport); }
    /// The base of a viewport.
    const Layer& layerOf(ViewportId id) const { return viewport(id).base(); }
    Layer& layerOf(ViewportId id) { return viewport(id).base(); }
    const Layer& activeLayer() const { return active().base(); }
    Layer& activeLayer() { return active().base(); }
    /// The base of the oldest viewport. It says whose scene this is, and which study is the current one.
    const Layer& mainLayer() const { return viewports.front().base(); }

    /// Of the viewports that fit, the active one; else the one that was active last, those with a cell first.
    /// `kNoViewport` when none fits.
    ViewportId inUse(const std::function<bool(const Viewport&)>& fits) const;
    ViewportId planeInUse() const { return inUse(&Viewport::isPlane); }
    ViewportId curvedInUse() const;
    ViewportId volumeInUse() const { return inUse(&Viewport::isVolume); }
    bool has3d() const { return std::ranges::any_of(viewports, &Viewport::isVolume); }
    /// The layer that the 3D controls act on; without a 3D viewport, the active one.
    const Layer& volumeLayer() const { return has3d() ? layerOf(volumeInUse()) : activeLayer(); }
    Layer& volumeLayer() { return has3d() ? layerOf(volumeInUse()) : activeLayer(); }
    /// There must be one.
    const VolumeView& volumeView() const { return *viewport(volumeInUse()).volume(); }
    VolumeView& volumeView() { return *viewport(volumeInUse()).volume(); }

    /// The viewports that are in sight, in the order of their cells.
    std::vector<ViewportId> visibleViewports() const;
    /// Those of one monitor, `gap` pixels apart.
    std::vector<Tile> tiles(PixelSize area, int gap, int monitor) const;
    /// That of its cell; for a viewport without one, that of the last active one that has.
    int monitorOf(ViewportId view) const;
    int activeMonitor() const { return monitorOf(activeViewport); }

    /// Null when there is none with this id.
    const Annotation* annotation(int id) const {
        const auto found = std::ranges::find(annotations, id, &Annotation::id);
        return found == annotations.end() ? nullptr : &*found;
    }
    Annotation* annotation(int id) { return const_cast<Annotation*>(std::as_const(*this).annotation(id)); }
    /// Gives it the next id and selects it. Throws FileError when there are kMaxAnnotations.
    void addAnnotation(Annotation added);

    bool operator==(const Scene&) const = default;
};

}  // namespace trivox
