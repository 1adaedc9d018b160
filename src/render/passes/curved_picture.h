#pragma once

#include "render/plan/request.h"
#include "volume/interpolator.h"

namespace trivox {

/// Values at points, or through a slab that is centred on them, as the slice kernels take them.
class SlabSampler {
public:
    SlabSampler(const Volume& volume, const Slab& slab);

    std::optional<double> at(const PatientPoint& point, const Vec3& normal) const;

private:
    Interpolator interpolator_;
    Slab slab_;
    int gaps_;
};

/// In grey, for a request with rows. Both back ends show this picture.
Image drawCurved(const SliceRequest& request);

}  // namespace trivox
