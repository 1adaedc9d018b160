#pragma once

#include "scene/measurement/measurements.h"

namespace trivox {

using LumenProfilePtr = std::shared_ptr<const LumenProfile>;

inline constexpr const char* kNoLumenCause = "the centreline lies outside any bright lumen";
inline constexpr const char* kNoLumenRemedy = "Put its points inside a vessel that is filled with contrast.";

/// Null for a curve whose lumen is not asked for, and while it is being worked out.
LumenProfilePtr lumenProfileOf(const Scene& scene, const Annotation& curve, Wait wait = Wait::Yes);
/// The diameter of the circle of its area, along the curve.
Graph lumenGraphOf(const LumenProfile& profile);

}  // namespace trivox
