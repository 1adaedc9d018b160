#include "render/cpu/kernels.h"
#include "render/cpu/ray_loop.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// The share of a beam that is absorbed, with attenuation in proportion to a value's height above the window's black.
class Xray {
public:
    HWY_INLINE Xray(const RayPlan& plan, const Field& /*field*/, const RayPacket& /*rays*/) : plan_(plan) {}

    HWY_INLINE Mask accumulate(const Step& step, Floats stored) {
        const Floats grey = mapped(plan_.greyFromStored, stored);
        const Mask counts = hn::And(step.isActive, grey > all(0));
        greyMm_ = greyMm_ + hn::IfThenElseZero(counts, grey * step.lengthMm);
        peak_.raise(counts, stored, step.depthMm);
        return everyLane();
    }

    HWY_INLINE Result finishRay(const Backdrop& backdrop) const {
        const Floats passed = exp2OfNegated(hn::Max(greyMm_ * all(plan_.attenuationPerMm), all(0)));
        return projected(plan_, all(1) - passed, peak_.depthMm, backdrop);
    }

private:
    const RayPlan& plan_;
    Floats greyMm_ = all(0);
    Peak peak_{all(-3e38F)};
};

template <>
TileMarcher marcherOf<Kernel::Xray>() {
    return marchTileWith<Xray>;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
