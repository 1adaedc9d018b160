#pragma once

#include "io/scenes/fields.h"
#include "scene/layout.h"

namespace trivox {

void describeLook(Fields& fields, VolumeLook& look);
void describeSlab(Fields& fields, Slab& slab);
void describeCamera(Fields& fields, Camera& camera);
void describeClipping(Fields& fields, Clipping& clipping);
void describeNamedLayout(Fields& fields, NamedLayout& layout);

/// With the custom shader's.
inline constexpr auto kAllModeNames = [] {
    std::array<std::string_view, kModes.size()> names;
    std::ranges::transform(kModes, names.begin(), &ModeInfo::id);
    return names;
}();

}  // namespace trivox
