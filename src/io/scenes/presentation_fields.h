#pragma once

#include "io/scenes/fields.h"
#include "scene/layout/named_layout.h"

namespace trivox {

void describeVolumeProperty(Fields& fields, VolumeProperty& presentation);
void describeSegmentLook(Fields& fields, SegmentLook& look);
void describeSlab(Fields& fields, Slab& slab);
void describeCamera(Fields& fields, Camera& camera);
void describeClipping(Fields& fields, Clipping& clipping);
void describeSyncGroups(Fields& fields, SyncGroups& sync);
void describeRect(Fields& fields, Rect& rect);
void describeNamedLayout(Fields& fields, NamedLayout& layout);

/// With the custom shader's.
inline constexpr auto kAllModeNames = [] {
    std::array<std::string_view, kModes.size()> names;
    std::ranges::transform(kModes, names.begin(), &ModeInfo::id);
    return names;
}();

}  // namespace trivox
