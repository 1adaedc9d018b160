#pragma once

#include "render/plan/request.h"

namespace trivox::test {

/// A plain ray marcher in double precision, without tables, skipping or jitter. It takes nothing from the renderers,
/// and needs a regular volume.
Image marchReference(const VolumeRequest& request);

/// How many of its samples change a ray: the visible ones until it is 99% opaque, or in MIP each new maximum.
double samplesThatCount(const VolumeRequest& request);

}  // namespace trivox::test
