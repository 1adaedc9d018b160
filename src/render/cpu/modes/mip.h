// Highway includes this file once per instruction set.
#if defined(TRIVOX_MIP_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRIVOX_MIP_H
#undef TRIVOX_MIP_H
#else
#define TRIVOX_MIP_H
#endif

#include "render/cpu/modes/mode.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Maximum intensity projection, through the projection window.
class Mip {
public:
    HWY_INLINE Mip(const RayPlan& plan, const Sampler& sampler)
        : plan_(plan),
          sampler_(sampler),
          white_((1 - plan.greyFromStored.offset) / plan.greyFromStored.scale),
          peak_(all(-plan.greyFromStored.offset / plan.greyFromStored.scale)) {}

    HWY_INLINE bool canSkip() const { return plan_.peaks != nullptr; }

    HWY_INLINE static bool isBusy() { return false; }

    /// Looks at one sample out of turn. The maximum is no lower, so cells that are can be skipped from the start.
    HWY_INLINE void preview(const Step& step) {
        const Floats level = mapped(plan_.levelFromStored, hn::Min(sampler_.linear(step.voxel).stored, all(white_)));
        surpassedLevel_ = hn::IfThenElse(step.isActive, hn::Max(surpassedLevel_, level - all(0.5F)), surpassedLevel_);
    }

    HWY_INLINE Floats clearCells(Ints cell) const {
        const Ints peaks = LaneAddresses(cell).words(plan_.peaks->data());
        const Floats level = hn::Max(mapped(plan_.levelFromStored, peak_), surpassedLevel_);
        const Ints sixteen = allInts(65535);
        return hn::IfThenElse(toFloats(hn::ShiftRight<16>(peaks) & sixteen) <= level, all(kPeakReachCells + 1),
                              hn::IfThenElseZero(toFloats(peaks & sixteen) <= level, all(1)));
    }

    using Material = Floats;

    HWY_INLINE static Material classify(const Step& /*step*/, const Sample& sample) { return sample.stored; }

    HWY_INLINE Mask accumulate(const Step& step, const Sample& /*sample*/, Material stored) {
        const Mask isHigher = hn::And(step.isActive, stored > peak_);
        peak_ = hn::IfThenElse(isHigher, stored, peak_);
        depthMm_ = hn::IfThenElse(isHigher, step.depthMm, depthMm_);
        return peak_ < all(white_);
    }

    HWY_INLINE Result finishRay(const Backdrop& backdrop) const {
        const Floats brightness = saturate(mapped(plan_.greyFromStored, peak_));
        const Floats grey = plan_.isProjectionInverted ? all(1) - brightness : brightness;
        const Mask planeWins = hn::And(
            backdrop.isPlane, plan_.isProjectionInverted ? backdrop.colour.x <= grey : backdrop.colour.x >= grey);
        const Mask showsBackdrop = hn::Or(planeWins, hn::Not(backdrop.isBehindVolume));
        return {select(showsBackdrop, backdrop.colour, {grey, grey, grey}),
                hn::IfThenElseZero(backdrop.isPlane, all(1)),
                hn::IfThenElse(showsBackdrop, backdrop.depthMm, depthMm_)};
    }

private:
    const RayPlan& plan_;
    const Sampler& sampler_;
    float white_;
    Floats peak_;  ///< Starts at the window's black, since nothing below it shows.
    Floats surpassedLevel_ = all(-1);
    Floats depthMm_ = all(kFar);
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
