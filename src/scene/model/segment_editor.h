#pragma once

#include "scene/model/viewport.h"
#include "segmentation/automatic/lesion.h"
#include "segmentation/brush.h"
#include "segmentation/editing.h"

namespace trivox {

/// The last segment that a click has found, which the wheel can still grow or shrink.
struct ClickedSegment {
    int id = 0;
    LesionHint hint;
    bool isLumen = false;

    bool operator==(const ClickedSegment&) const = default;
};

/// Which segment the tools act on, and how.
struct SegmentEditor {
    DisplaySetPtr series;
    int selected = 0;
    Brush brush;
    Vec2 range{0, 0};  ///< The lowest and the highest value, in the units that the series is shown in.
    bool previewsRange = false;
    bool keepsToRange = false;
    Overlap overlap = Overlap::Allow;
    double reachMm = 50;  ///< Of a region that grows from a click.
    std::optional<ClickedSegment> clicked;

    bool operator==(const SegmentEditor&) const = default;
};

}  // namespace trivox
