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

TileMarcher projectionMarcher(Kernel kernel) {
    switch (kernel) {
        case Kernel::Mip:
            return marchTileWith<Mip>;
        case Kernel::Minip:
            return marchTileWith<Minip>;
        case Kernel::Average:
            return marchTileWith<Average>;
        case Kernel::Xray:
            return marchTileWith<Xray>;
        case Kernel::Median:
            return marchTileWith<Median>;
        case Kernel::Cvp:
            return marchTileWith<Cvp>;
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
