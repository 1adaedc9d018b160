#include "render/cpu/kernels.h"
#include "render/cpu/ray_loop.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// The median by length. The window keeps the order of values, so tallying the 256 greys finds it exactly.
class Median {
public:
    HWY_INLINE Median(const RayPlan& plan, const Field& /*field*/, const RayPacket& /*rays*/) : plan_(plan) {}

    HWY_INLINE Mask accumulate(const Step& step, Floats stored) {
        HWY_ALIGN std::int32_t greys[kLanes];
        HWY_ALIGN float lengthsMm[kLanes];
        const Floats lengthMm = hn::IfThenElseZero(step.isActive, step.lengthMm);
        const Floats grey = saturate(mapped(plan_.greyFromStored, stored));
        hn::Store(truncated(hn::MulAdd(grey, all(255), all(0.5F))) & allInts(255), kInts, greys);
        hn::Store(lengthMm, kFloats, lengthsMm);
        for (int lane = 0; lane < kLanes; ++lane) talliesMm_[greys[lane]][lane] += lengthsMm[lane];
        lengthMm_ = lengthMm_ + lengthMm;
        peak_.raise(step.isActive, stored, step.depthMm);
        return everyLane();
    }

    HWY_INLINE Result finishRay(const Backdrop& backdrop) const {
        Floats restMm = lengthMm_ * all(0.5F);
        Floats greysBelow = all(0);
        for (int grey = 0; grey < 255; ++grey) {
            restMm = restMm - hn::Load(kFloats, talliesMm_[grey]);
            greysBelow = greysBelow + hn::IfThenElseZero(restMm > all(0), all(1));
        }
        return projected(plan_, greysBelow * all(1.0F / 255), peak_.depthMm, backdrop);
    }

private:
    const RayPlan& plan_;
    HWY_ALIGN float talliesMm_[256][kLanes] = {};
    Floats lengthMm_ = all(0);
    Peak peak_{all(-3e38F)};
};

template <>
TileMarcher marcherOf<Kernel::Median>() {
    return marchTileWith<Median>;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
