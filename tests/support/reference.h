#pragma once

#include "render/request.h"

namespace trivox::test {

/// A plain ray marcher in double precision, without tables, skipping or jitter. It takes nothing from the renderers,
/// and needs a regular volume.
Image marchReference(const VolumeRequest& request);

}  // namespace trivox::test
