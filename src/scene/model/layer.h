#pragma once

#include <map>

#include "analysis/warp.h"
#include "scene/model/layer_parts.h"
#include "scene/presentation/clipping.h"
#include "segmentation/segment.h"
#include "study/display_set.h"
#include "study/presentation_state.h"
#include "volume/region.h"

namespace trivox {

enum class RegistrationKind {
    None,         ///< The frame of reference says where it lies.
    Coordinates,  ///< By the files' coordinates, which nothing confirms.
    Centred,      ///< Centre on centre, for want of better.
    Landmark,
    Automatic,
    Stored,  ///< By a DICOM registration object.
    Nudged,
};
inline constexpr std::array<std::string_view, 7> kRegistrationKindNames{
    "none", "coordinates", "centred", "landmark", "registered", "dicom", "nudged"};

/// Where the scene's registrations put a series.
struct Placement {
    DisplaySetPtr reference;  ///< The same for all series that they, or a frame of reference, join.
    Rigid referenceFromPatient;
    /// Of the first registration on the way there.
    RegistrationKind kind = RegistrationKind::None;
    DisplaySetPtr fixed;
    Warp warp = {};  ///< In the space of the reference, after the rigid motion.

    bool operator==(const Placement&) const = default;
};

/// One frame of a display set, and what the user has made of the set.
struct LoadedSeries {
    DisplaySetPtr displaySet;
    int frame = 0;
    VolumePtr volume;
    std::shared_ptr<const std::vector<SliceSource>> slices;  ///< Of this frame; may be null or empty.

    SegmentationPtr segmentation;  ///< Null without segments.

    std::optional<double> typedWeightKg;
    RegionPtr removed;  ///< What its segments take out of 3D pictures, on the display grid; may be null.
    Placement placement;
    std::optional<int> partOffset = {};  ///< As its loaded frame has it.

    std::span<const Segment> segments() const {
        return segmentation ? segmentation->segments : std::span<const Segment>();
    }
    const Grid& grid() const { return volume->geometry().grid(); }
    /// `removed`, unless this frame lacks slices and so has another grid.
    RegionPtr mask() const { return removed && removed->size() == grid().size ? removed : nullptr; }
    void takeFrameOf(const LoadedSeries& other) {
        frame = other.frame;
        volume = other.volume;
        slices = other.slices;
        partOffset = other.partOffset;
    }
    /// Leaves only which frame of which display set it is.
    void dropSeriesData() { *this = {displaySet, frame, {}, {}, {}, {}, {}, {}}; }
    bool operator==(const LoadedSeries&) const = default;
};

/// How a layer lies over a viewport's base.
struct Fusion {
    bool isShown = true;
    ColourMap colourMap = ColourMap::Hot;
    double opacity = 0.6;
    bool isShownIn3d = true;
    double seeThrough = 0;  ///< In 3D, how much of it shows through the tissue in front.
    Isodoses isodoses = {};
    std::optional<Threshold> threshold = {};  ///< In the stored units.
    Blend blend = Blend::Colours;

    bool operator==(const Fusion&) const = default;
};

/// A series as one viewport shows it. Segments, weight and placement are copies of the scene's, which
/// `changeSeries` changes.
struct Layer : LoadedSeries {
    std::optional<int> wantedFrame;  ///< Until its voxels are there.

    SlicePresentation slicePresentation;
    PresentationStatePtr presentationState;  ///< May be null.
    Fusion fusion;

    // These count in the base of a 3D viewport.
    VolumeProperty volumeProperty;
    std::string presetName;                    ///< Of the preset that the transfer function came from.
    std::map<RenderMode, Window> idleWindows;  ///< Each mode gets its own window back.
    Clipping clipping;
    Lens lens;
    std::vector<Surface> surfaces;
    bool hidesTable = false;
    bool isFramedByContent = false;  ///< Standard views fit what is visible, and not the whole volume.
    bool showsVolume = true;         ///< Otherwise surfaces and slice planes alone.

    bool operator==(const Layer&) const = default;
};

}  // namespace trivox
