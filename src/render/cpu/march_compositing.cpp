#include "render/cpu/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/cpu/march_compositing.cpp"
#include <hwy/foreach_target.h>

#include "render/cpu/modes/dvr.h"
#include "render/cpu/modes/layers.h"
#include "render/cpu/modes/mida.h"
#include "render/cpu/ray_loop.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

TileMarcher compositingMarcher(Kernel kernel) {
    switch (kernel) {
        case Kernel::Dvr:
            return marchTileWith<Dvr>;
        case Kernel::Layers:
            return marchTileWith<Layers>;
        case Kernel::Mida:
            return marchTileWith<Mida>;
        default:
            return nullptr;
    }
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace trivox {

HWY_EXPORT(compositingMarcher);

TileMarcher compositingMarcher(Kernel kernel) {
    return HWY_DYNAMIC_DISPATCH(compositingMarcher)(kernel);
}

}  // namespace trivox
#endif
