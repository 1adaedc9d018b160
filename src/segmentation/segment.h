#pragma once

#include <utility>
#include "core/image.h"
#include "segmentation/contours.h"
#include "study/finding_tag.h"
#include "study/labels.h"
#include "transfer/transfer_function.h"

namespace trivox {

enum class SegmentIn3d {
    Solid,
    Own,  ///< With a transfer function of its own.

    Hidden,
    Removed,  ///< From the volume.
    Cut,      ///< From the other segments too.
};
inline constexpr std::array<std::string_view, 5> kSegmentIn3dNames{"solid", "own", "hidden", "removed", "cut"};

/// How a segment looks in 3D.
struct SegmentLook {
    std::optional<TransferFunction> function = {};  ///< For SegmentIn3d::Own; of its series' values.
    std::string name = {};                          ///< Of that function.
    double opacity = 1;
    Material material = {};

    bool operator==(const SegmentLook&) const = default;
};

/// A named set of voxels: a label of a label map, a radiotherapy structure, something drawn, or what was cut away.
struct Segment {
    static constexpr std::size_t kMostNameBytes = 200;

    int id = 0;              ///< Within its series.
    std::int64_t label = 0;  ///< Its number in files.
    std::string name = {};
    Colour colour{1};
    SegmentCoding coding = {{}, {}, SegmentAlgorithm::Manual};

    // One that was read keeps its own grid, and its contours, until it is edited.
    GeometryPtr geometry = {};
    RegionPtr region = {};
    ContoursPtr contours = {};
    std::optional<int> frame = {};  ///< In a series whose frames are separate images, the one that it lies on.

    std::string origin = {};  ///< Tells which label of which file it was; empty for one that was made here.
    bool isAsRead = false;
    bool isCut = false;  ///< The cutting tools made it, so it stands for nothing in the patient.
    /// From a scene of version 1, which drew labels and did not measure them: its table stays as it was.
    bool isOverlay = false;
    bool isLocked = false;
    bool isShown = true;
    SegmentIn3d in3d = SegmentIn3d::Solid;
    SegmentLook look = {};
    std::optional<FindingTag> finding = {};

    /// The voxels of a geometry whose centres lie in it.
    RegionPtr on(const Geometry& other) const;
    bool contains(const PatientPoint& point) const;
    bool isInTable() const { return !isCut && !(isOverlay && isAsRead && !finding); }
    bool removes() const { return in3d >= SegmentIn3d::Removed; }
    bool liesOn(int shownFrame) const { return frame.value_or(shownFrame) == shownFrame; }
    /// One of its voxels, near its middle; nothing when it is empty.
    std::optional<PatientPoint> inside() const;

    bool operator==(const Segment&) const = default;
};

/// A series' segments, and how they are shown.
struct Segmentation {
    std::vector<Segment> segments;
    bool isFilled = true;
    bool isOutlined = true;
    double opacity = 0.35;
    double seeThrough = 0;  ///< In 3D, how much of them shows through the tissue in front.

    bool cutsSlabs = false;  ///< What is removed from 3D is left out of MIP slabs too.

    /// Null when there is none.
    const Segment* find(int id) const;
    Segment* find(int id) { return const_cast<Segment*>(std::as_const(*this).find(id)); }
    /// Gives it the next id, and a free label if it has none. Throws FileError past kMaxSegments.
    Segment& add(Segment segment);
    /// One that none of them has, or else the next in turn.
    Colour freeColour() const;

    bool operator==(const Segmentation&) const = default;
};

using SegmentationPtr = std::shared_ptr<const Segmentation>;

/// By its name, or else by its label. Throws FileError unless there is just one.
const Segment& segmentNamed(std::span<const Segment> all, const std::string& name);

/// Neighbouring numbers get colours that are far apart.
Colour labelColour(std::size_t number);

}  // namespace trivox
