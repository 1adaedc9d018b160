#include "render/cpu/kernels.h"
#include "render/cpu/ray_loop.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// The maximum through the projection window; or with a sign of -1 the minimum, as the maximum of negated numbers.
template <int kSign>
class Extremum {
public:
    // The peak starts at the near end of the window, since nothing short of that shows.
    HWY_INLINE Extremum(const RayPlan& plan, const Field& /*field*/, const RayPacket& /*rays*/)
        : plan_(plan),

          farEnd_(kSign * storedOfGrey(plan, kSign > 0 ? 1 : 0)),
          peak_{all(kSign * storedOfGrey(plan, kSign > 0 ? 0 : 1))} {}

    /// Looks at some samples out of turn. The maximum is no lower, so cells that are can be skipped from the start.
    HWY_INLINE void preview(const StepRun& run) {
        forEachStep([&](int index) TRIVOX_INLINED {
            const Floats level =
                mapped(plan_.levelFromStored, hn::Min(withSign(run.stored[index]), all(farEnd_))) - all(0.5F);
            surpassedLevel_ =
                hn::IfThenElse(run.step(index).isActive, hn::Max(surpassedLevel_, level), surpassedLevel_);
        });
    }

    HWY_INLINE Floats passedLevel() const {
        return hn::Max(mapped(plan_.levelFromStored, peak_.stored), surpassedLevel_);
    }

    HWY_INLINE Mask accumulate(const Step& step, Floats stored) {
        peak_.raise(step.isActive, withSign(stored), step.depthMm);
        return peak_.stored < all(farEnd_);
    }

    HWY_INLINE Result finishRay(const Backdrop& backdrop) const {
        Floats brightness = saturate(mapped(plan_.greyFromStored, withSign(peak_.stored)));
        if (kSign > 0) brightness = brightness * (all(1) - fadeAt(plan_, peak_.depthMm));
        return projected(plan_, brightness, peak_.depthMm, backdrop);
    }

private:
    HWY_INLINE static Floats withSign(Floats stored) { return kSign > 0 ? stored : hn::Neg(stored); }

    const RayPlan& plan_;

    float farEnd_;
    Peak peak_;
    Floats surpassedLevel_ = all(-1);
};

template <>
TileMarcher marcherOf<Kernel::Mip>() {
    return marchTileWith<Extremum<1>>;
}

template <>
TileMarcher marcherOf<Kernel::Minip>() {
    return marchTileWith<Extremum<-1>>;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
