#include "render/cpu/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/cpu/march_projections.cpp"
#include <hwy/foreach_target.h>

#include "render/cpu/modes/average.h"
#include "render/cpu/modes/cvp.h"
#include "render/cpu/modes/median.h"
#include "render/cpu/modes/mip.h"
#include "render/cpu/modes/xray.h"
#include "render/cpu/ray_loop.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

template <class Mode>
void marchEitherWay(const RayPlan& plan, int left, int top, Frame& frame) {
    const bool isLinear = plan.sampling.interpolation == Interpolation::Linear;
    (isLinear ? marchTileWith<Mode> : marchTileWith<Resampled<Mode>>)(plan, left, top, frame);
}

TileMarcher projectionMarcher(Kernel kernel) {
    switch (kernel) {
        case Kernel::Mip:
            return marchEitherWay<Mip>;
        case Kernel::Minip:
            return marchEitherWay<Minip>;
        case Kernel::Average:
            return marchEitherWay<Average>;
        case Kernel::Xray:
            return marchEitherWay<Xray>;
        case Kernel::Median:
            return marchEitherWay<Median>;
        case Kernel::Cvp:
            return marchEitherWay<Cvp>;
        default:
            return nullptr;
    }
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace trivox {

HWY_EXPORT(projectionMarcher);

TileMarcher projectionMarcher(Kernel kernel) {
    return HWY_DYNAMIC_DISPATCH(projectionMarcher)(kernel);
}

}  // namespace trivox
#endif
