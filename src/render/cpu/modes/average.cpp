#include "render/cpu/kernels.h"
#include "render/cpu/ray_loop.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// The mean, by length, of the samples at or above the threshold.
class Average {
public:
    HWY_INLINE Average(const RayPlan& plan, const Field& /*field*/, const RayPacket& /*rays*/) : plan_(plan) {}

    HWY_INLINE Mask accumulate(const Step& step, Floats stored) {
        const Mask counts = hn::And(step.isActive, stored >= all(plan_.storedThreshold));
        const Floats lengthMm = hn::IfThenElseZero(counts, step.lengthMm);
        greyMm_ = hn::MulAdd(mapped(plan_.greyFromStored, stored), lengthMm, greyMm_);
        lengthMm_ = lengthMm_ + lengthMm;
        peak_.raise(counts, stored, step.depthMm);
        return everyLane();
    }

    HWY_INLINE Result finishRay(const Backdrop& backdrop) const {
        return projected(plan_, saturate(greyMm_ / hn::Max(lengthMm_, all(1e-30F))), peak_.depthMm, backdrop);
    }

private:
    const RayPlan& plan_;
    Floats greyMm_ = all(0);
    Floats lengthMm_ = all(0);
    Peak peak_{all(-3e38F)};
};

template <>
TileMarcher marcherOf<Kernel::Average>() {
    return marchTileWith<Average>;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
