// Highway includes this file once per instruction set.
#if defined(TRIVOX_DVR_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRIVOX_DVR_H
#undef TRIVOX_DVR_H
#else
#define TRIVOX_DVR_H
#endif

#include "render/cpu/compositing.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Direct volume rendering at its plainest and fastest: trilinear, post-classified and lit from the eye.
class Dvr {
public:
    HWY_INLINE Dvr(const RayPlan& plan, const Field& field, const RayPacket& rays)
        : plan_(plan), sampler_(field.sampler), direction_(rays.direction()) {}

    HWY_INLINE bool canSkip() const { return plan_.clearances != nullptr; }
    HWY_INLINE bool isBusy() const { return isBusy_; }
    HWY_INLINE Floats clearCells(Ints cell) const { return clearanceOf(plan_, cell); }

    /// Returns the lanes that belong in the phase.
    HWY_INLINE Mask beginPhase(bool isTail) {
        leastTransmittance_ = isTail ? RayPlan::kLeastTransmittance : RayPlan::kTailTransmittance;
        const Mask isInTail = composite_.transmittance < all(RayPlan::kTailTransmittance);
        return isTail ? hn::And(isInTail, isUnfinished()) : hn::Not(isInTail);
    }
    HWY_INLINE Mask isUnfinished() const { return composite_.isOpen(); }
    HWY_INLINE Floats reachedMm() const { return reachedMm_; }

    struct Material {
        Floats extinctionPerMm;
        Floats transmittance;  ///< Of the step.
        Ints colourBits;
    };

    HWY_INLINE Material classify(const Step& step, const Sample& sample) const {
        const auto words = LaneAddresses(entryOf(plan_, sample.stored)).wordPair(plan_.table->entries.data());
        const Floats extinction = hn::BitCast(kFloats, words[0]);
        return {extinction, transmittanceOf(plan_, extinction, step.lengthMm), words[1]};
    }

    HWY_INLINE Mask accumulate(const Step& step, const Sample& sample, const Material& material) {
        const Mask isVisible = hn::And(step.isActive, material.extinctionPerMm > all(0));
        isBusy_ = any(isVisible);
        if (isBusy_) {
            const Mask isProminent = hn::And(isVisible, composite_.transmittance * material.extinctionPerMm >=
                                                            all(RayPlan::kProminentExtinctionPerMm));
            reachedMm_ = hn::IfThenElse(isVisible, hn::MulAdd(step.lengthMm, all(0.5F), step.depthMm), reachedMm_);
            composite_.add(isVisible, lit(colourOf(material.colourBits), sample, isProminent), material.transmittance,
                           step.depthMm);
        }
        return composite_.transmittance >= all(leastTransmittance_);
    }

    HWY_INLINE Result finishRay(const Backdrop& backdrop) const { return composite_.over(backdrop); }

private:
    HWY_INLINE Floats3 lit(const Floats3& colour, const Sample& sample, Mask isProminent) const {
        if (!plan_.lighting.isOn) return colour;
        const Floats3 gradient = transformed(plan_.patientFromVoxelGradient, sampler_.gradientOf(sample, isProminent));

        // The light is at the viewer, so the half vector is the light's direction too.
        const Floats squared = dot(gradient, gradient);
        const Mask hasNormal = squared > all(RayPlan::kFlatGradient * RayPlan::kFlatGradient);
        const Floats facing =
            hn::Min(hn::Abs(dot(gradient, direction_)) * hn::ApproximateReciprocalSqrt(squared), all(1));
        const Floats highlight = hn::IfThenElseZero(hasNormal, highlightOf(plan_, facing));
        const Floats brightness =
            hn::MulAdd(hn::IfThenElse(hasNormal, facing, all(1)), all(plan_.reflectance[1]), all(plan_.reflectance[0]));
        return mulAdd(colour, brightness, {highlight, highlight, highlight});
    }

    const RayPlan& plan_;
    const Sampler& sampler_;
    Floats3 direction_;
    Composite composite_;
    Floats reachedMm_ = all(-kFar);  ///< The end of the last step that counted.
    float leastTransmittance_ = RayPlan::kTailTransmittance;
    bool isBusy_ = false;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
