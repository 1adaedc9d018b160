#pragma once

#include "scene/model/layer.h"

namespace trivox {

inline constexpr const char* kTexturedLook = "textured";
inline constexpr const char* kGhostLook = "ghost";

/// Shades of the segment's colour over the values that it holds.
SegmentLook texturedLookOf(const Segment& segment, const Volume& volume);

/// Of bone in a CT.
SegmentLook boneGhostLook();

/// What lies behind it shows through.
SegmentLook ghostLookOf(const Segment& segment, const Volume& volume);

}  // namespace trivox
