#pragma once

#include "core/window.h"
#include "segmentation/segment.h"

namespace trivox {

/// What an edit does where another segment lies. It never changes a locked one.
enum class Overlap { Allow, Replace, Avoid };
inline constexpr std::array<std::string_view, 3> kOverlapNames{"allow", "replace", "avoid"};

/// Where edits may act.
struct EditMask {
    std::optional<Vec2> values = {};  ///< The lowest and the highest.
    Overlap overlap = Overlap::Allow;

    bool operator==(const EditMask&) const = default;
};

struct SegmentEdit {
    enum class Kind { Add, Remove, Replace };

    Kind kind = Kind::Add;
    Region region;  ///< On the volume's acquired voxels.
    SegmentAlgorithm algorithm = SegmentAlgorithm::Manual;
};

/// Every change of a segment's voxels goes through here. `frame` is that of the volume. Throws FileError when the
/// segment is locked.
void applyEdit(Segmentation& segmentation, int id, const SegmentEdit& edit, const Volume& volume, int frame,
               const EditMask& mask);
void refuseIfLocked(const Segment& segment);

}  // namespace trivox
