#include "render/cpu/kernels.h"
#include "render/cpu/ray_loop.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Closest vessel projection: the first local maximum at or above the threshold, or else the maximum.
class Cvp {
public:
    HWY_INLINE Cvp(const RayPlan& plan, const Field& /*field*/, const RayPacket& /*rays*/)
        : plan_(plan),
          dip_(RayPlan::kLeastDipGrey / plan.greyFromStored.scale),
          peak_{all(std::min(storedOfGrey(plan, 0), plan.storedThreshold - 2 * dip_))} {}

    /// In a vessel, a lower sample is just what is being looked for.
    HWY_INLINE Floats passedLevel() const {
        return hn::IfThenElse(isInVessel(), all(-1), mapped(plan_.levelFromStored, peak_.stored));
    }

    HWY_INLINE Mask accumulate(const Step& step, Floats stored) {
        const Mask isPast = hn::And(hn::And(step.isActive, isInVessel()), stored < peak_.stored - all(dip_));
        peak_.raise(step.isActive, stored, step.depthMm);
        return hn::Not(isPast);
    }

    HWY_INLINE Result finishRay(const Backdrop& backdrop) const {
        const Floats brightness = saturate(mapped(plan_.greyFromStored, peak_.stored));
        return projected(plan_, brightness * (all(1) - fadeAt(plan_, peak_.depthMm)), peak_.depthMm, backdrop);
    }

private:
    HWY_INLINE Mask isInVessel() const { return peak_.stored >= all(plan_.storedThreshold); }

    const RayPlan& plan_;
    float dip_;
    Peak peak_;
};

template <>
TileMarcher marcherOf<Kernel::Cvp>() {
    return marchTileWith<Cvp>;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
