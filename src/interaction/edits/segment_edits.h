#pragma once

#include "interaction/edits/async_edits.h"

// Edits of the selected segment. Points are in the space of the active viewport's base.
namespace trivox {

/// With the editor's brush, in the active viewport's plane.
void paintStroke(Scene& scene, const PatientPoint& from, const PatientPoint& to, bool erases);

/// `make` gives the voxels to add or to remove.
AsyncEdit segmentEdit(const Scene& scene, const std::string& label, SegmentEdit::Kind kind, SegmentAlgorithm algorithm,
                      const std::function<Region(const Volume&, Job&)>& make);
/// `change` gives its voxels anew. What is drawn meanwhile stays.
AsyncEdit segmentEffect(const Scene& scene, const std::string& label,
                        const std::function<Region(const Region&, const Volume&, Job&)>& change);

/// Into a new segment, unless the selected one is empty.
AsyncEdit thresholdEdit(const Scene& scene);
AsyncEdit regionGrowingEdit(const Scene& scene, const PatientPoint& seed);
/// All shown segments that are not locked are seeds.
AsyncEdit seedGrowingEdit(const Scene& scene);
/// The largest stays in the segment.
AsyncEdit islandSplittingEdit(const Scene& scene);

enum class Combination { Union, Difference, Intersection };
inline constexpr std::array<std::string_view, 3> kCombinationNames{"union", "difference", "intersection"};
AsyncEdit combiningEdit(const Scene& scene, Combination operation, const Segment& other);

enum class Anatomy { Body, Lungs, Airways, Bone };
inline constexpr std::array<std::string_view, 4> kAnatomyNames{"body", "lungs", "airways", "bone"};

/// New segments of the active viewport's base.
AsyncEdit anatomyEdit(const Scene& scene, Anatomy anatomy);
/// Takes the bone out of 3D pictures and MIP slabs, and first finds it unless there is such a segment.
AsyncEdit boneRemovalEdit(const Scene& scene, bool leavesGhost);
/// A new segment; of a PET that lies over the base, if that has uptake there.
AsyncEdit clickedSegmentEdit(const Scene& scene, const PatientPoint& point, double drawnRadiusMm, bool isLumen);
void resizeClickedSegment(Document& document, int steps, const AsyncRunner& run);

}  // namespace trivox
