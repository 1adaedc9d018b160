#pragma once

#include "render/request.h"
#include "volume/interpolator.h"

namespace trivox {

/// The value at a point, or through a slab that is centred on it, as the slice kernels take it.
std::optional<double> slabValueAt(const Interpolator& interpolator, const PatientPoint& point, const Vec3& normal,
                                  const Slab& slab, const Grid& grid);

/// In grey, for a request with rows. Both back ends show this picture.
Image drawCurved(const SliceRequest& request);

}  // namespace trivox
